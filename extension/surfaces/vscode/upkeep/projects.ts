import * as vscode from 'vscode';
import { normalizePath, projectNameOf } from '../../../core/projects';
import type { EngineClient } from '../child/engineClient';
import { currentFolder } from '../memory/currentFolder';
import type { Memory } from '../memory/memory';
import { notify } from '../display/notifications';
import { choose, choosePath, chooseProject } from './choices';
import { dataOf } from './requests';

export async function mergeProject(client: EngineClient): Promise<void> {
  const title = 'Merge Moved Project';
  const folder = currentFolder();
  const old = await chooseProject(client, title, {
    placeHolder: `Choose the project as it was before it moved${folder ? ` to ${folder.name}` : ''}`,
    except: folder && (await storedProjectAt(client, folder.uri.fsPath)),
  });
  const target =
    folder?.uri.fsPath ??
    (await choosePath({ title: 'Where is the project now?', canSelectFolders: true, canSelectFiles: false }));
  const { from, into } = await dataOf(client.run('merge', { from: old.path, into: target }));
  notify('Information', `Retrace merged the history of ${from} into ${into}.`, {
    title: 'Undo',
    command: 'retrace.unmergeProject',
    argument: from,
  });
}

export async function unmergeProject(client: EngineClient, oldPath: unknown): Promise<void> {
  const { projects } = await dataOf(client.run('projects', {}));
  const merges = projects.flatMap(({ path, mergedFrom }) =>
    mergedFrom.map((value) => ({ label: value, detail: `Merged into ${path}`, value })),
  );
  if (merges.length === 0) return notify('Information', 'No project has been merged.');
  const from = typeof oldPath === 'string' ? oldPath : await choose('Undo Project Merge', 'Choose a merge', merges);
  await dataOf(client.run('unmerge', { from }));
  notify('Information', `${from} is a project of its own again.`);
}

export async function excludeProject(memory: Memory): Promise<void> {
  const { client } = memory;
  const folder = currentFolder()?.uri.fsPath ?? (await chooseProject(client, 'Exclude a Project')).path;
  const stored = await storedProjectAt(client, folder);
  const project = stored ?? normalizePath(folder);
  await addToSetting(memory, 'projects.exclude', project);
  const message = `Retrace no longer reads sessions of ${projectNameOf(project)} (${project}).`;
  if (!stored) return notify('Information', message);
  notify('Information', `${message} What is stored stays until you forget it.`, {
    title: 'Forget What Is Stored…',
    command: 'retrace.forget',
    argument: { project },
  });
}

export async function addTranscriptFolder(memory: Memory): Promise<void> {
  const folder = await choosePath({
    title: 'Add Transcript Folder',
    openLabel: 'Add',
    canSelectFolders: true,
    canSelectFiles: false,
  });
  await addToSetting(memory, 'sources.folders', folder);
  await memory.indexing.indexNow();
}

/** A folder's project may be the repository around it. */
async function storedProjectAt(client: EngineClient, folder: string): Promise<string | undefined> {
  const reply = await client.run('sessions', { project: folder, subagents: true, limit: 1 });
  if (!reply.ok && reply.error.code === 'unknown-project') return undefined;
  return (await dataOf(Promise.resolve(reply))).sessions.at(0)?.project;
}

async function addToSetting(memory: Memory, key: 'projects.exclude' | 'sources.folders', entry: string): Promise<void> {
  await memory.settings.sync();
  const entries = [...new Set([...(await dataOf(memory.client.run('configure', {}))).config[key], entry])];
  if (key === 'projects.exclude') await dataOf(memory.client.run('configure', { set: { [key]: entries } }));
  else await vscode.workspace.getConfiguration('retrace').update(key, entries, vscode.ConfigurationTarget.Global);
  await memory.applySettings();
}
