// What a file would hold with Retrace's entries, or without. Each plan throws the reason why it has to be left alone.
import { isDeepStrictEqual } from 'node:util';
import type { Before } from './connectionRecord';
import { addedAmong, find, isTaken, outlineOf, withEntries, withoutEntries, type Entry } from './entries';
import { readPlugin } from './openCodePlugin';
import { firstToMake, targetOf, textIn } from './othersFiles';
import { opened } from './settingsFiles';
import { parsed } from './settingsFormats';

/** A file of the agent's that gets entries, or a plugin beside them. */
export type Placement = { file: string; holds: string } & (Settings | { plugin: string });

interface Settings {
  entries: Entry[];
  /** What a new file starts with. */
  blank?: object;
  /** It is named for Retrace, so it goes with its last entry even if there is no record of making it. */
  isOwnFile?: boolean;
}

export interface Rewrite {
  /** Undefined stands for no file. */
  from?: string;
  to?: string;
  /** Absent once nothing of ours is left in the file. */
  before?: Before;
  /** Something of ours was there already. */
  isRenewal?: boolean;
  /** The user has a server under our name that lists every tool or is their own, and it stays. */
  keepsOwnServer?: boolean;
}

export function planAdding(placement: Placement, known: Before | undefined): Rewrite {
  const { file } = placement;
  if ('entries' in placement && placement.entries.every(({ isElsewhere }) => isElsewhere))
    return planRemoving(placement, known);
  const from = textIn(file);
  const made = from === undefined ? firstToMake(file) : undefined;
  if ('plugin' in placement) {
    if (from === undefined) return { to: placement.plugin, before: { present: [], made } };
    const plugin = readPlugin(from);
    if (!plugin) throw new Error('Retrace did not write it');
    return { from, to: plugin.isEdited ? from : placement.plugin, before: known ?? { present: [] }, isRenewal: true };
  }
  const { format, mark, body } = opened(file, from, placement.blank);
  const settings = parsed(format, body);
  const { entries } = placement;
  const isUnderWay = addedAmong(settings, entries, known).some(
    (entry) => known !== undefined || find(settings, entry).some(({ command }) => !command?.isFull),
  );
  const before: Before = isUnderWay
    ? (known ?? { present: [] })
    : { ...outlineOf(format, body, entries), made, blank: from?.trim() === '' ? from : undefined };
  const misplaced = entries.filter(({ isElsewhere }) => isElsewhere);
  // A permission that has gone while the rest is there was withdrawn by the user.
  const wanted = entries.filter(({ kind, isElsewhere }) => !isElsewhere && !(isUnderWay && kind === 'permission'));
  const keepsOwnServer = entries.some(
    (entry) => isTaken(settings, entry) || find(settings, entry).some(({ command }) => command?.isFull),
  );
  const to = mark + withEntries(format, withoutEntries(format, body, misplaced, before), wanted);
  return { from, to, before, isRenewal: isUnderWay, keepsOwnServer };
}

export function planRemoving(placement: Placement, known: Before | undefined): Rewrite {
  const { file } = placement;
  const from = textIn(file);
  const untouched = { from, to: from };
  // This only spares a complaint about a file that cannot hold anything of ours.
  if (!from?.includes('retrace')) return untouched;
  if ('plugin' in placement) {
    const plugin = readPlugin(from);
    if (plugin?.isEdited) throw new Error('it holds changes of yours, so it is yours to delete');
    return plugin ? { from } : untouched;
  }
  const { format, mark, body } = opened(file, from);
  if (addedAmong(parsed(format, body), placement.entries, known).length === 0) return untouched;
  const before = known ?? { present: [] };
  const rest = withoutEntries(format, body, placement.entries, before);
  const isBare = isDeepStrictEqual({ ...format.read(rest) }, placement.blank ?? {}) && !/\/\/|\/\*|#/.test(rest);
  if (isBare && before.blank !== undefined) return { from, to: before.blank };
  // A file that has since been moved into someone's dotfiles is theirs.
  const target = targetOf(file);
  const wasMade =
    target === file ? before.made !== undefined || (!known && placement.isOwnFile) : before.made === target;
  return { from, to: isBare && wasMade ? undefined : mark + rest };
}
