import type * as vscode from 'vscode';
import type { ReadingAids } from '../display/readingAids';
import type { Memories } from '../memory/memories';
import { registerParticipant } from './participant';
import { registerSources } from './sources';
import { registerIncognitoSign } from '../settings/incognito';
import { contributedTools, registerTool } from './languageModelTools';

export function registerChat(
  extension: vscode.Extension<unknown>,
  memories: Memories,
  aids: ReadingAids,
): vscode.Disposable[] {
  const tools = contributedTools(extension);
  return [
    registerIncognitoSign(),
    registerSources(memories, aids),
    registerParticipant(extension.extensionUri, memories, tools),
    ...tools.map((tool) => registerTool(tool, memories)),
  ];
}
