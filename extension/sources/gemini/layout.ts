import { createHash } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { SessionFacts } from '../../core/sessions/session';
import { readCompanion } from '../files/textFile';
import { asObject, asString, parseJson } from '../../core/json';
import { mentionedFolder } from '../turns/mentionedFolder';

export const SOURCE = 'gemini';

interface Header {
  sessionId?: string;
  projectHash?: string;
  isSubagent?: boolean;
}

export function factsOf(path: string, { sessionId, projectHash, isSubagent }: Header): SessionFacts {
  const name = basename(path, extname(path));
  const facts = { source: SOURCE, cwd: projectOf(path, projectHash) };
  const parentId = parentIdOf(path);
  if (parentId) return { ...facts, id: `${parentId}/${sessionId ?? name}`, parentId };
  // Some versions write a subagent beside its parent, under the parent's id.
  if (isSubagent && sessionId) return { ...facts, id: `${sessionId}/${name}`, parentId: sessionId };
  return { ...facts, id: sessionId ?? name };
}

export function parentTranscriptPath(path: string): string | undefined {
  const parentId = parentIdOf(path);
  if (!parentId) return undefined;
  const chats = dirname(dirname(path));
  try {
    const name = readdirSync(chats).find((entry) => entry.endsWith(`-${parentId.slice(0, 8)}.jsonl`));
    return name && join(chats, name);
  } catch {
    // The scan reports a folder that cannot be listed.
    return undefined;
  }
}

function parentIdOf(path: string): string | undefined {
  return /[/\\]tmp[/\\][^/\\]+[/\\]chats[/\\]([^/\\]+)[/\\][^/\\]+$/.exec(path)?.[1];
}

function projectOf(path: string, projectHash: string | undefined): string | undefined {
  const hasHash = (folder: string): boolean => createHash('sha256').update(folder).digest('hex') === projectHash;
  const chats = parentIdOf(path) ? dirname(dirname(path)) : dirname(path);
  const recorded = basename(chats) === 'chats' ? recordedProject(dirname(chats), hasHash) : undefined;
  return recorded ?? (projectHash ? mentionedFolder(path, hasHash) : undefined);
}

function recordedProject(projectDir: string, hasHash: (folder: string) => boolean): string | undefined {
  const marked = asString(readCompanion(join(projectDir, '.project_root'))?.trim());
  if (marked) return marked;
  const registry = asObject(parseJson(readCompanion(join(projectDir, '..', '..', 'projects.json')) ?? ''));
  const projects = Object.entries(asObject(registry.projects));
  return projects.find(([folder, name]) => name === basename(projectDir) || hasHash(folder))?.[0];
}
