import type * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import type { Histories } from '../memory/memories';
import { registerParticipant } from './participant';
import { registerSources } from './sources';
import { refreshLauncher } from '../connect/launcher';
import { registerIncognitoSign } from '../settings/incognito';
import { contributedTools, registerTool } from './languageModelTools';

export function registerAgents(
  extension: vscode.Extension<unknown>,
  histories: Histories,
  log: vscode.LogOutputChannel,
): vscode.Disposable[] {
  refreshLauncher(extension.extensionPath).catch((error: unknown) =>
    log.warn(`The launcher for agents could not be brought up to date: ${messageOf(error)}`),
  );
  const tools = contributedTools(extension);
  return [
    registerIncognitoSign(),
    registerSources(histories),
    registerParticipant(extension.extensionUri, histories, tools),
    ...tools.map((tool) => registerTool(tool, histories)),
  ];
}
