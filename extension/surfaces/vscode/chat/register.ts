import type * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import type { ReadingAids } from '../display/readingAids';
import type { Memories } from '../memory/memories';
import { ifOffered } from './chatApis';
import { contributedTools, registerTool } from './languageModelTools';
import { registerParticipant } from './participant';
import { registerSources } from './sources';

export function registerChat(
  extension: vscode.Extension<unknown>,
  memories: Memories,
  aids: ReadingAids,
  log: vscode.LogOutputChannel,
): vscode.Disposable[] {
  const tools = contributedTools(extension);
  const without =
    (what: string) =>
    (error: unknown): void =>
      log.info(`This editor does not take ${what}: ${messageOf(error)}`);
  return [
    registerSources(memories, aids),
    ifOffered(() => registerParticipant(extension.extensionUri, memories, tools), without('@retrace')),
    ...tools.map((tool) => ifOffered(() => registerTool(tool, memories), without(`the tool ${tool.name}`))),
  ];
}
