import { basename, dirname, extname, join, posix, win32 } from 'node:path';
import type { SessionFacts } from '../../core/sessions/session';
import { readCompanion } from '../files/textFile';
import { asInteger, asObject, asObjects, asString, asTimeMs, parseJson, type JsonObject } from '../../core/json';
import { contentHash } from '../turns/keys';
import { containerFactsOf } from './container';
import { promptOf } from './request';
import { lastName, pathOfUri } from './uri';

export const SOURCE = 'copilot-chat';

export function chatFacts(path: string, chat: JsonObject): SessionFacts {
  const folder = dirname(path);
  const storedName = /chatSessions$/i.test(folder) ? basename(path, extname(path)) : undefined;
  const model = asObject(asObject(asObject(chat.inputState).selectedModel).metadata);
  return {
    id: asString(chat.sessionId) ?? storedName ?? exportId(chat),
    source: SOURCE,
    ...(basename(folder) === 'chatSessions' && workspaceFactsOf(dirname(folder))),
    title: asString(chat.customTitle) ?? asString(chat.computedTitle),
    windowTokens: asInteger(model.maxInputTokens),
  };
}

/** From the first request alone, so that a later export of the same chat is the same session. */
function exportId(chat: JsonObject): string {
  const first = asObjects(chat.requests).at(0) ?? {};
  return `export-${contentHash(asString(first.requestId), asTimeMs(first.timestamp), promptOf(first))}`;
}

/** From the folder that the editor keeps for a workspace. */
export function workspaceFactsOf(storageDir: string): Pick<SessionFacts, 'cwd' | 'hostFolder' | 'repository'> {
  const { folder, workspace } = asObject(parseJson(readCompanion(join(storageDir, 'workspace.json')) ?? ''));
  const cwd = pathOfUri(folder) ?? firstRoot(workspace);
  return { cwd, ...containerFactsOf(folder ?? workspace, cwd) };
}

/** A multi-root workspace counts as its first folder, or failing that as the folder of its definition. */
function firstRoot(uri: unknown): string | undefined {
  const path = pathOfUri(uri);
  if (!path) return undefined;
  const paths = path.startsWith('/') ? posix : win32;
  // Any other URI names a file on another machine.
  const definition = asString(uri)?.startsWith('file:///') && !path.startsWith('//') ? readCompanion(path) : undefined;
  const root = asObjects(asObject(parseJson(asStrictJson(definition ?? ''))).folders).at(0);
  const rootPath = asString(root?.path);
  if (rootPath) return paths.resolve(paths.dirname(path), rootPath);
  // An unsaved workspace is defined among the editor's own files, which are no project.
  return pathOfUri(root?.uri) ?? (lastName(path) === 'workspace.json' ? undefined : paths.dirname(path));
}

/** Workspace definitions allow comments and trailing commas. Each branch also ends at the end, to stay linear. */
function asStrictJson(text: string): string {
  const keepStrings = (match: string): string => (match.startsWith('"') ? match : '');
  return text
    .replace(/"(?:[^"\\]|\\[^]?)*(?:"|$)|\/\/.*|\/\*[^]*?(?:\*\/|$)/g, keepStrings)
    .replace(/"(?:[^"\\]|\\[^]?)*(?:"|$)|,(?=\s*[\]}])/g, keepStrings);
}
