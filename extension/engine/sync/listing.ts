import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, RetraceError, systemCodeOf } from '../../core/envelope';
import type { Problem } from '../../core/sessions/transcript';

export const MACHINE_FOLDER = /^retrace-[\da-f]{12}/;
/** Before macOS 14, iCloud Drive shows this in place of what is not downloaded. */
const PLACEHOLDER = /^\.(.+)\.icloud$/;
/** A carrier may add to a name, as in "conflicted copy". What it is still copying begins with a dot or ends in .tmp. */
const PACK_NAME = /^\d+-([\da-f]{24}).*\.pack(?!.*\.tmp$)/;
const LEFTOVER_NAME = /^\d+-[\da-f]{24}\.pack\.\d+\.tmp$/;

export interface Listed {
  /** In the folder, with a forward slash. */
  path: string;
  checksum: string;
  stamp: string;
}

interface Listing {
  packs: Listed[];
  leftovers: { path: string; changedAtMs: number }[];
  /** The packs that only a placeholder stands for. */
  offloaded: string[];
  /** `isAway` is set on one whose files are not all on this machine, or cannot be listed. */
  machines: { machine: string; isAway: boolean }[];
  problems: Problem[];
}

export function placeholderOf(path: string): string {
  return path.replace(/[^/]+$/, '.$&.icloud');
}

/** The packs of every machine, the oldest first. Whatever else the folder holds is not looked at. */
export async function listPacks(folder: string): Promise<Listing> {
  const names = await readdir(folder).catch((error: unknown) => {
    const cause = systemCodeOf(error) === 'ENOENT' ? 'it is not there' : messageOf(error);
    throw new RetraceError(
      'file-error',
      `Cannot sync through ${folder}: ${cause}. Mount it, or name a folder: "retrace sync FOLDER". Memory is intact.`,
    );
  });
  const packs: (Listed & { name: string })[] = [];
  const leftovers: Listing['leftovers'] = [];
  const problems: Problem[] = [];
  const offloaded: string[] = [];
  const machines: Listing['machines'] = names.flatMap((name) => {
    const machine = PLACEHOLDER.exec(name)?.[1] ?? name;
    return MACHINE_FOLDER.test(machine) ? { machine, isAway: machine !== name } : [];
  });
  for (const entry of machines.filter(({ isAway }) => !isAway)) {
    const { machine } = entry;
    try {
      for (const name of await readdir(join(folder, machine))) {
        const original = PLACEHOLDER.exec(name)?.[1] ?? '';
        if (PACK_NAME.test(original)) offloaded.push(`${machine}/${original}`);
        entry.isAway ||= PACK_NAME.test(original);
        const checksum = PACK_NAME.exec(name)?.[1];
        if (!checksum && !LEFTOVER_NAME.test(name)) continue;
        const path = `${machine}/${name}`;
        const stats = await stat(join(folder, path)).catch(() => undefined);
        if (stats && checksum) packs.push({ name, path, checksum, stamp: `${stats.size}:${stats.mtimeMs}` });
        else if (stats) leftovers.push({ path, changedAtMs: stats.mtimeMs });
      }
    } catch (error) {
      entry.isAway = true;
      problems.push({ file: join(folder, machine), message: `It cannot be listed: ${messageOf(error)}.` });
    }
  }
  return {
    packs: packs.sort((a, b) => parseInt(a.name) - parseInt(b.name) || a.path.length - b.path.length),
    leftovers,
    offloaded,
    machines,
    problems,
  };
}
