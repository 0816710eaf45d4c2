import { existsSync } from 'node:fs';
import { basename, dirname, extname, join, sep } from 'node:path';
import type { SessionFacts } from '../../core/sessions/session';
import { readCompanion, withTextFile } from '../files/textFile';
import { asObject, asString, parseJson, type JsonObject } from '../../core/json';
import { isUuid } from '../turns/keys';

export const SOURCE = 'claude-code';

/** Whose transcript a file is. */
interface Identity {
  /** The main session, which subagents at any depth share. */
  rootId: string;
  agentId?: string;
}

/** One file can carry two session ids, so its name is trusted, unless it is a copy under another name. */
export function identify(path: string, firstMessage: JsonObject): Identity {
  const name = basename(path, extname(path));
  const statedId = asString(firstMessage.sessionId);
  if (isUuid(name)) return { rootId: name };
  const agentId =
    firstMessage.isSidechain === true ? (asString(firstMessage.agentId) ?? agentIdInName(path)) : undefined;
  const folderId = agentId && basename(enclosingSessionFolder(path) ?? '');
  return { rootId: folderId && isUuid(folderId) ? folderId : (statedId ?? name), agentId };
}

export function subagentSessionId(rootId: string, agentId: string): string {
  return `${rootId}/${agentId}`;
}

export function factsOf(path: string, { rootId, agentId }: Identity): SessionFacts {
  if (!agentId) return { id: rootId, source: SOURCE };
  const meta = readMeta(path);
  const parentAgentId = asString(meta.parentAgentId);
  return {
    id: subagentSessionId(rootId, agentId),
    source: SOURCE,
    parentId: parentAgentId ? subagentSessionId(rootId, parentAgentId) : rootId,
    parentTurnKey: asString(meta.toolUseId),
    agentType: asString(meta.agentType),
    title: asString(meta.description),
  };
}

export function parentTranscriptPath(path: string): string | undefined {
  if (!agentIdInName(path)) return undefined;
  const sessionFolder = enclosingSessionFolder(path);
  if (sessionFolder) {
    const parentAgentId = asString(readMeta(path).parentAgentId);
    return parentAgentId ? join(dirname(path), `agent-${parentAgentId}.jsonl`) : `${sessionFolder}.jsonl`;
  }
  try {
    const sessionId = /"sessionId"\s*:\s*"([\w-]+)"/.exec(withTextFile(path, (file) => file.head()))?.[1];
    return sessionId && join(dirname(path), `${sessionId}.jsonl`);
  } catch {
    // Reading the file will report why it cannot be opened.
    return undefined;
  }
}

/** Whether the transcript of a subagent that this transcript started is on disk, in either layout. */
export function hasSubagentTranscript(path: string, agentId: string): boolean {
  if (!/^[\w-]+$/.test(agentId)) return false;
  const folders = [join(sessionFolderOf(path), 'subagents'), dirname(path)];
  return folders.some((folder) => existsSync(join(folder, `agent-${agentId}.jsonl`)));
}

/** The whole of an oversized output. The path in the preview is untrusted, so only its last name is used. */
export function readPersistedOutput(path: string, preview: string): string | undefined {
  const name = /[/\\]tool-results[/\\]([\w-]+\.txt)/.exec(preview.slice(0, 1000))?.[1];
  return name && readCompanion(join(sessionFolderOf(path), 'tool-results', name));
}

function agentIdInName(path: string): string | undefined {
  return /^agent-(.+)\.jsonl$/.exec(basename(path))?.[1];
}

function sessionFolderOf(path: string): string {
  return enclosingSessionFolder(path) ?? withoutExtension(path);
}

function enclosingSessionFolder(path: string): string | undefined {
  const at = path.lastIndexOf(`${sep}subagents${sep}`);
  return at < 0 ? undefined : path.slice(0, at);
}

function readMeta(path: string): JsonObject {
  const metaPath = `${withoutExtension(path)}.meta.json`;
  return asObject(existsSync(metaPath) ? parseJson(readCompanion(metaPath) ?? '') : undefined);
}

function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}
