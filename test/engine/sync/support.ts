import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { contentOf } from '../../store/support';
import { createWorld, type World } from '../../support/world';

/** A store with its own transcripts, and a folder for it to sync through: its own, unless one is given. */
export function createMachine(shared?: string) {
  const world = createWorld();
  const folder = shared ?? join(world.root, 'folder');
  return Object.assign(world, {
    folder,
    read: () => world.run('ingest', { embed: false }),
    sync: (input = {}) => world.run('sync', { folder, embed: false, ...input }),
    notes: async (project?: string) =>
      (await world.run('notes', project ? { project } : { allProjects: true })).notes.map(({ text }) => text).sort(),
  });
}

export type Machine = ReturnType<typeof createMachine>;

export function createMachines(count: number) {
  const first = createMachine();
  return [first, ...Array.from({ length: count - 1 }, () => createMachine(first.folder))];
}

export async function syncAll(...machines: Machine[]) {
  for (const machine of [...machines, ...machines]) await machine.sync();
}

export const packsIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.pack'))
    .sort()
    .map((name) => join(folder, name));

/** What anyone could read of a file. */
export function textOfPack(path: string) {
  const bytes = readFileSync(path);
  try {
    return gunzipSync(bytes.subarray(bytes.indexOf(0) + 1)).toString();
  } catch {
    return bytes.toString('latin1');
  }
}

export const textIn = (folder: string) => packsIn(folder).map(textOfPack).join('\n');
export const packWith = (folder: string, text: string) =>
  packsIn(folder).find((path) => textOfPack(path).includes(text))!;

/** All that is meant to be the same on every machine. */
export async function memoryOf(world: World) {
  return (await contentOf(world)).filter(
    (line) => !/^\{"type":"(?:retrace-export|decision","kind":"(?:incognito|delivery|spent))"/.test(line),
  );
}

export function checkoutAt(path: string, remote: string) {
  mkdirSync(join(path, '.git'), { recursive: true });
  writeFileSync(join(path, '.git/config'), `[remote "origin"]\n\turl = ${remote}\n`);
  return path;
}
