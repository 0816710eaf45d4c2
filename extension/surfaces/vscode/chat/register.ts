import type * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import type { ReadingAids } from '../display/readingAids';
import type { Memories } from '../memory/memories';
import { registerParticipant } from './participant';
import { registerSources } from './sources';
import { refreshLauncher } from '../connect/launcher';
import { registerIncognitoSign } from '../settings/incognito';
import { contributedTools, registerTool } from './languageModelTools';

export function registerChat(
  extension: vscode.Extension<unknown>,
  memories: Memories,
  aids: ReadingAids,
  log: vscode.LogOutputChannel,
): vscode.Disposable[] {
  refreshLauncher(extension.extensionPath).catch((error: unknown) =>
    log.warn(`The launcher for agents could not be brought up to date: ${messageOf(error)}`),
  );
  const tools = contributedTools(extension);
  return [
    registerIncognitoSign(),
    registerSources(memories, aids),
    registerParticipant(extension.extensionUri, memories, tools),
    ...tools.map((tool) => registerTool(tool, memories)),
  ];
}
