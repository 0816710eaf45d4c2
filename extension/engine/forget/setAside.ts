import { join } from 'node:path';
import { namesIn } from '../../store/files';
import type { StoreReader } from '../../store/storeReader';

/** Marks a set-aside shard whose readable turns have yet to be taken back. */
export const UNSALVAGED = '.unsalvaged';

/** A damaged file cannot be edited or searched, so it goes whole if it may hold what is forgotten. */
export function setAsideFilesOf(store: StoreReader, sessionIds: string[] | 'all', withRecords: boolean): string[] {
  const { damaged } = store.layout;
  const { sessions } = store.catalog();
  const projectsOf = (id: string): string[] => (sessions.get(id) ?? []).map(({ shard }) => shard.name.split('-')[0]);
  const projects = sessionIds === 'all' ? undefined : new Set(sessionIds.flatMap(projectsOf));
  return namesIn(damaged)
    .filter((name) => (/-(?:decisions|facts)/.test(name) ? withRecords : (projects?.has(name.split('-')[1]) ?? true)))
    .map((name) => join(damaged, name));
}
