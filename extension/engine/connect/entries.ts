import { isDeepStrictEqual } from 'node:util';
import { isObject, type JsonObject } from '../../core/json';
import type { OwnCommand } from './ownCommands';
import { listAt, parsed, valueAt, type Path, type SettingsFormat } from './settingsFormats';

/** Something that Retrace puts in an agent's settings. */
export interface Entry {
  kind: 'server' | 'hook' | 'permission';
  /** Of the object or the list that holds it. */
  path: string[];
  /** Absent in a list. */
  key?: string;
  value: unknown;
  /** Knows it as any release wrote it, for any store. Without this, only an equal value is the same entry. */
  recognise?: (value: unknown) => OwnCommand | undefined;
  /** It belongs in another of the agent's files, and is only ever taken out of this one. */
  isElsewhere?: boolean;
}

/** What settings held at the entries' places, which taking the entries out must leave. It holds none of their values. */
export interface Outline {
  /** Names the holders, and the permissions that were there. */
  present: string[];
  /** The white space in the holders that were empty. */
  spaces?: Record<string, string>;
}

interface Found {
  path: Path;
  command?: OwnCommand;
}

export function outlineOf(format: SettingsFormat, text: string, entries: Entry[]): Outline {
  const settings = parsed(format, text);
  const places = entries
    .flatMap(({ path }) => path.map((_, at) => path.slice(0, at + 1)))
    .filter((path) => valueAt(settings, path) !== undefined);
  const values = entries.filter((entry) => !entry.recognise && find(settings, entry).length > 0);
  const spaces = [[], ...places].flatMap((path) => {
    const space = isEmpty(valueAt(settings, path)) && format.spaceIn?.(text, path);
    return space ? [[nameOfPlace(path), space] as const] : [];
  });
  return {
    present: [...new Set([...places.map(nameOfPlace), ...values.map(nameOfValue)])],
    spaces: Object.fromEntries(spaces),
  };
}

/** The entries that Retrace added. It takes an outline to tell a permission of ours from the user's. */
export function addedAmong(settings: JsonObject, entries: Entry[], outline: Outline | undefined): Entry[] {
  const mayBeOurs = (entry: Entry): boolean =>
    entry.recognise !== undefined || outline?.present.includes(nameOfValue(entry)) === false;
  return entries.filter((entry) => mayBeOurs(entry) && find(settings, entry).length > 0);
}

/** The user has put something of their own under this entry's key. */
export function isTaken(settings: JsonObject, entry: Entry): boolean {
  return (
    entry.key !== undefined &&
    valueAt(settings, [...entry.path, entry.key]) !== undefined &&
    find(settings, entry).length === 0
  );
}

/** A hook stands in its event's list, or in a group there. */
export function find(settings: JsonObject, { path, key, value, recognise }: Entry): Found[] {
  const candidates =
    key === undefined
      ? listAt(settings, path).flatMap((item, at) => [
          [...path, at],
          ...listAt(item, ['hooks']).map((_, within) => [...path, at, 'hooks', within]),
        ])
      : [[...path, key]];
  return candidates.flatMap((candidate) => {
    const there = valueAt(settings, candidate);
    const command = recognise?.(there);
    return (recognise ? command : isDeepStrictEqual(there, value)) ? { path: candidate, command } : [];
  });
}

/** Of an entry that is there, only the way to the launcher is renewed. */
export function withEntries(format: SettingsFormat, original: string, entries: Entry[]): string {
  return entries.reduce((text, entry) => {
    const settings = parsed(format, text);
    const found = find(settings, entry);
    if (found.length > 0) return found.reduce((rest, one) => renewed(format, rest, one), text);
    return isTaken(settings, entry) ? text : added(format, text, entry);
  }, original);
}

export function withoutEntries(format: SettingsFormat, original: string, entries: Entry[], outline: Outline): string {
  const { present, spaces } = outline;
  let text = original;
  for (const entry of entries.filter((one) => !present.includes(nameOfValue(one))).reverse()) {
    for (const { path } of find(parsed(format, text), entry).reverse()) {
      const settings = parsed(format, text);
      const isAlone = (holder: Path): boolean => Object.keys(valueAt(settings, holder) as object).length === 1;
      // A group goes with its last hook, and a holder with its last entry, unless it was there before.
      let gone = path.at(-2) === 'hooks' && path.length > 3 && isAlone(path.slice(0, -1)) ? path.slice(0, -2) : path;
      while (gone.length > 1 && isAlone(gone.slice(0, -1)) && !present.includes(nameOfPlace(gone.slice(0, -1))))
        gone = gone.slice(0, -1);
      const [holder, step] = [gone.slice(0, -1), gone[gone.length - 1]];
      text = checked(format, text, format.remove(text, gone, spaces?.[nameOfPlace(holder)]), holder, (there) =>
        Array.isArray(there) ? there.splice(Number(step), 1) : Reflect.deleteProperty(there, step),
      );
    }
  }
  return text;
}

function added(format: SettingsFormat, text: string, entry: Entry): string {
  const settings = parsed(format, text);
  let { path, key } = entry;
  let value: unknown = JSON.parse(JSON.stringify(entry.value));
  while (valueAt(settings, path) === undefined) {
    value = key === undefined ? [value] : { [key]: value };
    [path, key] = [path.slice(0, -1), path.at(-1)];
  }
  const holder = valueAt(settings, path);
  if (!(key === undefined ? Array.isArray(holder) : isObject(holder)))
    throw new Error(`its ${nameOfPlace(path)} is of an unexpected kind`);
  return checked(format, text, format.add(text, path, key, value), path, (there) =>
    Array.isArray(there) ? there.push(value) : Reflect.set(there, key ?? '', value),
  );
}

function renewed(format: SettingsFormat, original: string, { path, command }: Found): string {
  return Object.entries(command?.fields ?? {}).reduce(
    (text, [field, value]) =>
      isDeepStrictEqual(valueAt(parsed(format, text), [...path, field]), value)
        ? text
        : checked(format, text, format.replace(text, [...path, field], value), path, (there) =>
            Reflect.set(there, field, value),
          ),
    original,
  );
}

/** Gives `edited`, if it means what `text` does after the same change to the holder at `path`, and nothing else. */
function checked(
  format: SettingsFormat,
  text: string,
  edited: string,
  path: Path,
  change: (holder: object) => unknown,
): string {
  const expected = parsed(format, text);
  change(valueAt(expected, path) as object);
  if (isDeepStrictEqual(meaningOf(format.read(edited)), meaningOf(expected))) return edited;
  throw new Error(`its ${nameOfPlace(path) || 'top level'} is named twice, or in a way that Retrace cannot edit`);
}

/** Without empty holders, which TOML may leave unsaid. */
function meaningOf(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(meaningOf);
  if (!isObject(value) || value instanceof Date) return value;
  const fields = Object.entries(value).map(([key, one]) => [key, meaningOf(one)] as const);
  return Object.fromEntries(fields.filter(([, one]) => !isEmpty(one)));
}

function isEmpty(value: unknown): boolean {
  return typeof value === 'object' && value !== null && Object.keys(value).length === 0;
}

function nameOfPlace(path: Path): string {
  return path.join('.');
}

function nameOfValue({ path, value }: Entry): string {
  return `${nameOfPlace(path)} ${JSON.stringify(value)}`;
}
