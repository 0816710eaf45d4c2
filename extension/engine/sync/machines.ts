import { hostname } from 'node:os';
import { dirname } from 'node:path';
import { cleanText } from '../../core/text/cleanText';
import { plural, shorten } from '../../core/text/shorten';
import { isoTime } from '../../core/time/dates';
import type { SyncFolder } from './folder';
import { emptyPack, type Pack } from '../../core/sync/pack';
import type { Machine } from './report';
import type { Run } from './run';

/** A machine with nothing to send is heard this often. */
const QUIET_MS = 6 * 3_600_000;
const NAME_CHARS = 60;

type Word = NonNullable<Pack['machine']>;

/** Says that this machine is there and which files are its own, so that others can tell when one is missing. */
export async function announce({ folder, ledger }: Run, scrubbed: string[]): Promise<void> {
  const words = latestWords(folder);
  const listed = new Set([...words.values()].flatMap(({ id, files }) => (id === ledger.machine ? [] : files)));
  const gone = Array.from(folder.vanished.values(), ({ checksum }) => checksum);
  ledger.replaces = [...new Set([...ledger.replaces, ...scrubbed, ...gone])].filter((checksum) => listed.has(checksum));
  const own = folder.files.filter(([path]) => folder.isOwn(path));
  const files = own.flatMap(([, { machine, checksum }]) => (machine ? [] : checksum)).sort();
  const word = { id: ledger.machine, name: hostname(), atMs: Date.now(), files, replaces: ledger.replaces };
  const earlier = own.filter(([, { machine }]) => machine);
  const [, last] = earlier.at(-1) ?? [];
  const isSame =
    last?.machine &&
    String([last.machine.files, last.machine.replaces, last.key]) ===
      String([files, word.replaces, folder.keys.current]);
  if (isSame && earlier.length === 1 && Math.abs(word.atMs - (last.machine?.atMs ?? 0)) < QUIET_MS) return;
  await folder.write({ ...emptyPack(), machine: word });
  for (const [path] of earlier) folder.remove(path);
}

/** Call it before anything is written. */
export function reportMissing({ folder, ledger }: Run): void {
  const words = [...latestWords(folder).values()];
  const accountedFor = new Set([
    ...folder.listed.map(({ checksum }) => checksum),
    ...folder.offloaded,
    ...words.flatMap(({ replaces }) => replaces),
    ...ledger.replaces,
  ]);
  const lost = [...folder.vanished].filter(([path, { machine, checksum }]) => {
    const owner = words.find(({ id }) => path.startsWith(`retrace-${id}`));
    return !machine && !accountedFor.has(checksum) && (owner?.files.includes(checksum) ?? true);
  });
  if (lost.length > 0)
    folder.report(
      '',
      `${plural(lost.length, 'file')} went missing from it. That deletes no memory, and this machine has sent again what it holds.`,
    );
  for (const [, { checksum }] of lost) accountedFor.add(checksum);
  for (const { id, name, files } of words.filter((word) => word.id !== ledger.machine)) {
    const missing = files.filter((checksum) => !accountedFor.has(checksum)).length;
    if (missing > 0)
      folder.report(
        `retrace-${id}`,
        `It lacks ${plural(missing, 'file')} that ${nameOf(name)} wrote. They may be on their way; if they were lost, that machine's next sync sends them again.`,
      );
  }
}

export function reportReadable({ folder }: Run): void {
  const readable = folder.files.filter(([, { key, machine }]) => !key && !machine && folder.keys.current);
  for (const machine of new Set(readable.map(([path]) => dirname(path))))
    folder.report(
      machine,
      'These files are not encrypted. Give that machine the passphrase, or delete them: what this one holds is then sent again, encrypted.',
    );
}

/** The latest first. */
export function machinesOf({ folder, ledger }: Run): Machine[] {
  return [...latestWords(folder).values()]
    .map(({ id, name, atMs }) => ({
      id,
      name: nameOf(name),
      isThis: id === ledger.machine,
      lastHeardAt: isoTime(id === ledger.machine ? Date.now() : atMs),
    }))
    .sort((a, b) => b.lastHeardAt.localeCompare(a.lastHeardAt));
}

function latestWords(folder: SyncFolder): Map<string, Word> {
  return new Map(folder.files.flatMap(([, { machine }]) => (machine ? [[machine.id, machine] as const] : [])));
}

function nameOf(stated: string): string {
  return shorten(cleanText(stated), NAME_CHARS);
}
