// Changing one value in another program's settings, and leaving every other character as it is.
import type { JsonObject } from '../../core/json';

export type Path = (string | number)[];

export interface SettingsFormat {
  /** Undefined if it cannot be parsed. The parser's error may quote a secret, so it is not passed on. */
  read(text: string): JsonObject | undefined;
  /** Adds to the object or the end of the list at `path`, which is there. */
  add(text: string, path: Path, key: string | undefined, value: unknown): string;
  replace(text: string, path: Path, value: unknown): string;
  /** Undoes `add`. A holder that is left empty gets `space` between its brackets. */
  remove(text: string, path: Path, space?: string): string;
  /** The white space in an empty holder, where `remove` could not tell it from what `add` put there. */
  spaceIn?(text: string, path: Path): string | undefined;
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) =>
      typeof value === 'object' && value && Object.hasOwn(value, key) ? (value as JsonObject)[key] : undefined,
    root,
  );
}

export function listAt(root: unknown, path: Path): unknown[] {
  const value = valueAt(root, path);
  return Array.isArray(value) ? value : [];
}

export function parsed(format: SettingsFormat, text: string): JsonObject {
  const settings = format.read(text);
  if (!settings) throw new Error('it cannot be parsed');
  return settings;
}
