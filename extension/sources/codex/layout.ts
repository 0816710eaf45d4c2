import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { jsonLines } from '../files/jsonLines';
import { readCompanion, withTextFile } from '../files/textFile';
import { asObject, asString, asTimeMs, parseJson, type JsonObject } from '../../core/json';

export const SOURCE = 'codex';
const ROLLOUT_FOLDERS = ['sessions', 'archived_sessions'];
export const ROLLOUT_NAME = /\brollout-(\d{4}-\d\d-\d\d)T(\d\d-\d\d-\d\d)-([0-9a-f-]{36})(_[\w-]+)?\.jsonl(\.zst)?$/;

/** Also ends a cycle of forks. */
const MAX_FORK_DEPTH = 64;

/** Every rollout of an ingest asks for its title, so the index is parsed once for each change to it. */
let titleIndex: { version: string; titles: Map<unknown, string | undefined> } | undefined;

export function idInName(path: string): string | undefined {
  return ROLLOUT_NAME.exec(path)?.[3];
}

/** A fork starts after its parent, however long the parent goes on. */
export function startTimeMs(path: string): number | undefined {
  const name = ROLLOUT_NAME.exec(path);
  if (!name) return asTimeMs(headerOf(path).timestamp);
  // The time in the name is local, so it can run backwards.
  return timeInId(name[3]) ?? asTimeMs(`${name[1]}T${name[2].replaceAll('-', ':')}`);
}

/** A version 7 UUID starts with the time when it was made. */
export function timeInId(id: unknown): number | undefined {
  const parts = /^([0-9a-f]{8})-([0-9a-f]{4})-7/.exec(asString(id) ?? '');
  return parts ? parseInt(parts[1] + parts[2], 16) : undefined;
}

export function titleOf(path: string, id: string): string | undefined {
  const home = homeOf(path);
  if (!home) return undefined;
  const indexPath = join(home, 'session_index.jsonl');
  const stats = orUndefined(() => statSync(indexPath));
  const version = [indexPath, stats?.size, stats?.mtimeMs].join('\n');
  if (titleIndex?.version !== version) {
    const entries = (readCompanion(indexPath) ?? '').split('\n').map((line) => asObject(parseJson(line)));
    titleIndex = { version, titles: new Map(entries.map((entry) => [entry.id, asString(entry.thread_name)])) };
  }
  return titleIndex.titles.get(id);
}

/** The first session of a line of forks, as far as the rollouts beside this one show it. */
export function rootOfForks(path: string, forkedFromId: string): string {
  const home = homeOf(path);
  const folders = home ? ROLLOUT_FOLDERS.map((folder) => join(home, folder)) : [];
  const paths = folders.flatMap((folder) =>
    (orUndefined(() => readdirSync(folder, { recursive: true, encoding: 'utf8' })) ?? []).map((name) =>
      join(folder, name),
    ),
  );
  let rootId = forkedFromId;
  for (let depth = 0; depth < MAX_FORK_DEPTH; depth++) {
    const rootPath = paths.find((candidate) => idInName(candidate) === rootId);
    const earlierId = rootPath && asString(headerOf(rootPath).forked_from_id);
    if (!earlierId) break;
    rootId = earlierId;
  }
  return rootId;
}

export function homeOf(path: string): string | undefined {
  for (let folder = dirname(path); folder !== dirname(folder); folder = dirname(folder)) {
    if (ROLLOUT_FOLDERS.includes(basename(folder))) return dirname(folder);
  }
  return undefined;
}

function headerOf(path: string): JsonObject {
  const header = orUndefined(() =>
    withTextFile(path, (file) => {
      for (const { record } of jsonLines(file, { offset: 0, line: 0 }, () => undefined)) {
        if (record) return record.payload ?? record;
      }
      return undefined;
    }),
  );
  return asObject(header);
}

/** A rollout reads without its neighbours, and one that cannot be read is reported when its own turn comes. */
function orUndefined<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
