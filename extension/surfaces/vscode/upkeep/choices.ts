import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import { projectNameOf } from '../../../core/projects';
import { plural, shorten } from '../../../core/text/shorten';
import type { ProjectEntry, SessionEntry } from '../../../engine/operations/listings';
import type { EngineClient } from '../child/engineClient';
import { dayOf, inert } from '../display/wording';
import { dataOf } from './requests';

const TITLE_CHARACTERS = 100;

interface Choice<Value> {
  label: string;
  description?: string;
  detail?: string;
  value: Value;
}

/** A question that the user dismisses ends the command, in silence. */
export async function answerTo<Value>(question: Thenable<Value | undefined>): Promise<Value> {
  const answer = await question;
  if (answer === undefined) throw new RetraceError('cancelled', 'Cancelled.');
  return answer;
}

export async function choose<Value>(title: string, placeHolder: string, choices: Choice<Value>[]): Promise<Value> {
  const items = choices.map(({ label, description = '', detail = '', value }) => ({
    label: inert(label),
    description: inert(description),
    detail: inert(detail),
    value,
  }));
  const options = { title: `Retrace: ${title}`, placeHolder, matchOnDescription: true, matchOnDetail: true };
  return (await answerTo(vscode.window.showQuickPick(items, options))).value;
}

export async function chooseSession(client: EngineClient, title: string): Promise<SessionEntry> {
  const { sessions } = await dataOf(client.run('sessions', { allProjects: true }));
  if (sessions.length === 0) throw new RetraceError('not-found', 'No session is in memory yet.');
  const choices = sessions.map((session) => ({
    label: shorten(session.title, TITLE_CHARACTERS),
    detail: [projectNameOf(session.project), dayOf(session.endedAt), session.source].join(' · '),
    value: session,
  }));
  return choose(title, 'Choose a session', choices);
}

export async function chooseProject(
  client: EngineClient,
  title: string,
  { placeHolder = 'Choose a project', except }: { placeHolder?: string; except?: string } = {},
): Promise<ProjectEntry> {
  const projects = (await dataOf(client.run('projects', {}))).projects.filter(({ path }) => path !== except);
  if (projects.length === 0) throw new RetraceError('not-found', `No ${except ? 'other ' : ''}project is in memory.`);
  const choices = projects.map((project) => ({
    label: project.name,
    description: `${plural(project.sessions, 'session')} · ${dayOf(project.lastActiveAt)}`,
    detail: project.path,
    value: project,
  }));
  return choose(title, placeHolder, choices);
}

/** Dialogs start at home: an export saved in the workspace could be committed by accident. */
export function homeUri(...names: string[]): vscode.Uri {
  return vscode.Uri.joinPath(vscode.Uri.file(homedir()), ...names);
}

export async function choosePath(options: vscode.OpenDialogOptions): Promise<string> {
  const [uri] = await answerTo(vscode.window.showOpenDialog({ defaultUri: homeUri(), ...options }));
  return pathOf(uri);
}

/** In a remote window, the dialog also offers the user's own machine, which the engine cannot reach. */
export function pathOf(uri: vscode.Uri): string {
  if (uri.scheme === 'file') return uri.fsPath;
  throw new RetraceError('file-error', 'Choose a place on the machine where Retrace runs: the remote one, if any.');
}
