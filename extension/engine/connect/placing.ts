import {
  accessSync,
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readFileSync,
  rmdirSync,
  rmSync,
  statSync,
} from 'node:fs';
import { dirname } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { PRIVATE_FOLDER, replaceFile } from '../../store/files';
import { realPathOf } from '../scope/projectRoots';
import { hasMarkedEntry, isTaken, parsed, presentBefore, withEntries, withoutEntries } from './entries';
import { JSON_WITH_COMMENTS, TOML, type SettingsFormat } from './settingsFormats';
import { OWN_MARK, type Placement } from './setups';

const BYTE_ORDER_MARK = '\ufeff';

/** How things stood before Retrace first wrote to a file. It holds none of the file's values. */
export interface Before {
  present: string[];
  /** The topmost folder that had to be made, or else the file, if that had to be. */
  made?: string;
  /** The file was there, and held only this white space. */
  blank?: string;
}

interface Rewrite {
  file: string;
  /** Undefined stands for no file. */
  from?: string;
  to?: string;
  before: Before;
  /** The user has a server of their own under our name, which stays. */
  keepsOwnServer?: boolean;
}

/** Each of these throws the reason why the file has to be left alone. */
export function planAdding(placement: Placement, known: Before | undefined): Rewrite {
  const { file } = placement;
  const from = textIn(file);
  let made = from === undefined ? file : undefined;
  while (made && !existsSync(dirname(made))) made = dirname(made);
  if ('text' in placement) {
    if (from !== undefined && !OWN_MARK.test(from)) throw new Error('Retrace did not write it');
    return { file, from, to: placement.text, before: known ?? { present: [], made } };
  }
  const { format, mark, body } = opened(placement, from);
  const settings = parsed(format, body);
  const { entries } = placement;
  const blank = from?.trim() === '' ? from : undefined;
  const before = (hasMarkedEntry(settings, entries) ? (known ?? { present: [] }) : undefined) ?? {
    present: presentBefore(settings, entries),
    made,
    blank,
  };
  const keepsOwnServer = entries.some((entry) => isTaken(settings, entry));
  return { file, from, to: mark + withEntries(format, body, entries), before, keepsOwnServer };
}

export function planRemoving(placement: Placement, known: Before | undefined): Rewrite {
  const { file } = placement;
  const from = textIn(file);
  const before = known ?? { present: [] };
  if (from === undefined || !(known ?? OWN_MARK.test(from))) return { file, from, to: from, before };
  if ('text' in placement) return { file, from, to: OWN_MARK.test(from) ? undefined : from, before };
  const { format, mark, body } = opened(placement, from);
  const rest = withoutEntries(format, body, placement.entries, before.present);
  const isBare = isDeepStrictEqual({ ...format.read(rest) }, placement.blank ?? {}) && !/\/\/|\/\*|#/.test(rest);
  return { file, from, to: isBare && (before.made ?? before.blank) !== undefined ? before.blank : mark + rest, before };
}

export function carryOut({ file, from, to, before }: Rewrite): void {
  if (to === undefined) {
    rmSync(file);
    return removeEmptyFolders(dirname(file), before.made);
  }
  mkdirSync(dirname(file), { recursive: true, mode: PRIVATE_FOLDER });
  // A file that is a link into someone's dotfiles stays one.
  const target = realPathOf(file);
  if (from !== undefined) accessSync(target, constants.W_OK);
  const beforeRename = (temporary: string): void => {
    if (textIn(file) !== from) throw new Error('its agent changed it just now');
    if (from !== undefined) chmodSync(temporary, statSync(target).mode);
  };
  replaceFile(target, to, { durable: true, beforeRename, explain: (error) => error });
}

export function holdsOurs({ file }: Placement): boolean {
  try {
    return OWN_MARK.test(readFileSync(file, 'utf8'));
  } catch {
    return false;
  }
}

function opened(
  placement: Placement & { blank?: object },
  text = '',
): { format: SettingsFormat; mark: string; body: string } {
  const format = placement.file.endsWith('.toml') ? TOML : JSON_WITH_COMMENTS;
  const mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  const body = text.slice(mark.length);
  return {
    format,
    mark,
    body: body.trim() || format === TOML ? body : `${JSON.stringify(placement.blank ?? {}, null, 2)}\n`,
  };
}

function textIn(file: string): string | undefined {
  if (!existsSync(file)) return undefined;
  const bytes = readFileSync(file);
  const text = bytes.toString();
  if (bytes.includes(0) || !Buffer.from(text).equals(bytes)) throw new Error('it is not UTF-8 text');
  return text;
}

function removeEmptyFolders(folder: string, top: string | undefined): void {
  try {
    for (let at = folder; top && at.startsWith(top); at = dirname(at)) rmdirSync(at);
  } catch {
    // The agent has put something of its own there.
  }
}
