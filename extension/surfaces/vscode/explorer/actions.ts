import { existsSync } from 'node:fs';
import { isAbsolute, relative, resolve, sep } from 'node:path';
import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import { lineOfEdit } from '../../../core/origins/lineKeys';
import type { EditorWindows } from '../briefing/editorWindows';
import type { EngineClient } from '../child/engineClient';
import { copy, openSession, sendToChat, type Excerpt } from '../display/delivery';
import type { Documents } from '../display/documents';
import type { Memories } from '../memory/memories';
import { confirm } from '../display/notifications';
import { dataOf } from '../upkeep/requests';
import type { Request, Requests } from './protocol';

export interface Services {
  memories: Memories;
  documents: Documents;
  windows: EditorWindows;
  log: vscode.LogOutputChannel;
  /** The folder that stands for the sample's project. */
  sampleFiles: string;
}

type Action = Exclude<Request, { method: 'ready' | 'run' | 'reword' | 'cancel' }>;

/** Does in the editor what the user asked for in the page. */
export async function act({ method, params }: Action, { memories, documents, sampleFiles }: Services): Promise<void> {
  const memory = memories.current;
  switch (method) {
    case 'deliver': {
      const excerpt: Excerpt = { kind: 'context', title: '', chunkIds: [], text: params.text, tokens: params.tokens };
      return params.to === 'chat' ? sendToChat(excerpt) : copy(excerpt);
    }
    case 'copyText':
      await vscode.env.clipboard.writeText(params.text);
      return confirm(`copied ${params.what}`);
    case 'open':
      return openSession(params.id, memory.client, documents);
    case 'openFile':
      return openProjectFile(params, memory.client, memory.kind === 'sample' ? sampleFiles : undefined);
    case 'command':
      return vscode.commands.executeCommand(params.command, params.argument);
    case 'openSettings':
      return openSettings(params.setting ?? '@ext:retrace.retrace');
    case 'openSample':
      return memories.openSample();
  }
}

/** In a remote window, Retrace's settings stand only on the Remote tab, and those for learning only on the User tab. */
async function openSettings(query: string): Promise<void> {
  const isRemote = vscode.env.remoteName && !query.startsWith('retrace.learn');
  await vscode.commands.executeCommand(`workbench.action.open${isRemote ? 'Remote' : ''}Settings`, {
    query,
  });
}

/** The path comes from a transcript, so it may not lead out of a project that memory knows. */
async function openProjectFile(
  { project, path, edit = '' }: Requests['openFile'],
  client: EngineClient,
  standIn?: string,
): Promise<void> {
  const { projects } = await dataOf(client.run('projects', {}));
  const folder = standIn ?? project;
  const file = resolve(folder, path);
  const inProject = relative(folder, file);
  if (!projects.some((known) => known.path === project) || inProject.split(sep)[0] === '..' || isAbsolute(inProject)) {
    throw new RetraceError('out-of-scope', `${path} is outside the project. Open it from the File menu.`);
  }
  if (/^[\\/]{2}/.test(file) || !existsSync(file))
    throw new RetraceError('not-found', `${file} is not on this machine's disk.`);
  const uri = vscode.Uri.file(file);
  const line = edit
    ? lineOfEdit((await vscode.workspace.openTextDocument(uri)).getText().split('\n'), edit)
    : undefined;
  await vscode.commands.executeCommand(
    'vscode.open',
    uri,
    line === undefined ? {} : { selection: new vscode.Range(line, 0, line, 0) },
  );
}
