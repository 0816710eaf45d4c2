import { isDeepStrictEqual } from 'node:util';
import { isObject, type JsonObject } from '../../core/json';
import { valueAt, type Path, type SettingsFormat } from './settingsFormats';

/** Something that Retrace puts in an agent's settings. */
export interface Entry {
  /** Of the object or the list that holds it. */
  path: string[];
  /** Absent in a list. */
  key?: string;
  value: unknown;
  /** Matches its JSON in any release and for any store. Without it, only an equal value is the same entry. */
  mark?: RegExp;
}

/** Names what the settings hold of these entries' places and values, which taking the entries out must leave. */
export function presentBefore(settings: JsonObject, entries: Entry[]): string[] {
  const places = entries.flatMap(({ path }) => path.map((_, at) => path.slice(0, at + 1)));
  const values = entries.filter((entry) => !entry.mark && pathsOf(settings, entry).length > 0);
  return [
    ...new Set([
      ...places.filter((path) => valueAt(settings, path) !== undefined).map(nameOfPlace),
      ...values.map(nameOfValue),
    ]),
  ];
}

export function hasMarkedEntry(settings: JsonObject, entries: Entry[]): boolean {
  return entries.some((entry) => entry.mark && pathsOf(settings, entry).length > 0);
}

/** The user has put something of their own under this entry's key. */
export function isTaken(settings: JsonObject, entry: Entry): boolean {
  return (
    entry.key !== undefined &&
    valueAt(settings, [...entry.path, entry.key]) !== undefined &&
    pathsOf(settings, entry).length === 0
  );
}

export function withEntries(format: SettingsFormat, original: string, entries: Entry[]): string {
  return entries.reduce((text, entry) => {
    const settings = parsed(format, text);
    const own = pathsOf(settings, entry);
    if (
      isTaken(settings, entry) ||
      own.some((path) => isDeepStrictEqual(plain(valueAt(settings, path)), plain(entry.value)))
    )
      return text;
    const cleared = own.reduceRight((rest, path) => format.remove(rest, path), text);
    let { path, key, value } = entry;
    while (valueAt(settings, path) === undefined) {
      value = key === undefined ? [value] : { [key]: value };
      [path, key] = [path.slice(0, -1), path.at(-1)];
    }
    const holder = valueAt(settings, path);
    if (!(key === undefined ? Array.isArray(holder) : isObject(holder)))
      throw new Error(`its ${path.join('.')} is of an unexpected kind`);
    const added = format.add(cleared, path, key, plain(value));
    if (pathsOf(parsed(format, added), entry).length === 0)
      throw new Error(`it names ${path.join('.') || 'a setting'} twice`);
    return added;
  }, original);
}

export function withoutEntries(format: SettingsFormat, original: string, entries: Entry[], present: string[]): string {
  let text = original;
  for (const entry of entries.filter((one) => !present.includes(nameOfValue(one))).reverse()) {
    const settings = parsed(format, text);
    for (const path of pathsOf(settings, entry).reverse()) {
      // What would be left empty goes too, unless it was there before.
      let gone = path;
      const isAlone = (holder: Path): boolean =>
        holder.length > 0 &&
        Object.keys(valueAt(parsed(format, text), holder) as object).length === 1 &&
        !present.includes(nameOfPlace(holder));
      while (isAlone(gone.slice(0, -1))) gone = gone.slice(0, -1);
      text = format.remove(text, gone);
    }
  }
  parsed(format, text);
  return text;
}

export function parsed(format: SettingsFormat, text: string): JsonObject {
  const settings = format.read(text);
  if (!settings) throw new Error('it cannot be parsed');
  return settings;
}

function pathsOf(settings: JsonObject, { path, key, value, mark }: Entry): Path[] {
  const isOurs = (one: unknown): boolean =>
    one !== undefined && (mark?.test(JSON.stringify(one)) ?? isDeepStrictEqual(one, value));
  const holder = valueAt(settings, path);
  if (key !== undefined) return isOurs(valueAt(holder, [key])) ? [[...path, key]] : [];
  return (Array.isArray(holder) ? holder : []).flatMap((item, at): Path[] => {
    // A group of hooks that the user has added to is theirs, but for our line in it.
    const inner = valueAt(item, ['hooks']);
    if (!Array.isArray(inner) || inner.every(isOurs)) return isOurs(item) ? [[...path, at]] : [];
    return inner.flatMap((hook, within) => (isOurs(hook) ? [[...path, at, 'hooks', within]] : []));
  });
}

function plain(value: unknown): unknown {
  return JSON.parse(JSON.stringify(value));
}

function nameOfPlace(path: Path): string {
  return path.join('.');
}

function nameOfValue({ path, value }: Entry): string {
  return `${nameOfPlace(path)} ${JSON.stringify(value)}`;
}
