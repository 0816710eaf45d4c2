import { refuseMisspeltPrivacy } from '../core/misspeltSettings';
import { parseConfig, SETTINGS, type Config } from '../core/config';
import { messageOf, RetraceError } from '../core/envelope';
import { isObject } from '../core/json';
import { readBytes, stampOf } from './files';

/** `config.json`, read again whenever it changes. */
export class ConfigFile {
  private loaded?: { stamp: string | undefined; config: Config };

  constructor(private readonly path: string) {}

  /** A broken file is an error, never the defaults: those would index what it excludes. */
  read(): Config {
    const stamp = stampOf(this.path);
    if (!this.loaded || this.loaded.stamp !== stamp) {
      const values = this.values();
      refuseMisspeltPrivacy(Object.keys(values), this.path);
      this.loaded = { stamp, config: parseConfig(values, this.path) };
    }
    return this.loaded.config;
  }

  statedKeys(): string[] {
    return Object.keys(this.values());
  }

  unknownKeys(): string[] {
    return this.statedKeys().filter((key) => !Object.hasOwn(SETTINGS, key) && key !== '$schema');
  }

  /** The file's text after the change; undefined when it would stay as it is. */
  changed(set: Record<string, unknown>, unset: string[]): string | undefined {
    const unknown = Object.keys(set).find((key) => !Object.hasOwn(SETTINGS, key));
    if (unknown !== undefined) {
      throw new RetraceError(
        'invalid-input',
        `No setting named ${unknown}. Known: ${Object.keys(SETTINGS).join(', ')}.`,
      );
    }
    const before = this.values();
    const after = Object.fromEntries(Object.entries({ ...before, ...set }).filter(([key]) => !unset.includes(key)));
    parseConfig(after, 'your settings');
    return JSON.stringify(after) === JSON.stringify(before) ? undefined : `${JSON.stringify(after, null, 2)}\n`;
  }

  private values(): Record<string, unknown> {
    const bytes = readBytes(this.path);
    try {
      const values: unknown = JSON.parse((bytes && decoded(bytes).trim()) || '{}');
      if (!isObject(values)) throw new Error('it must hold an object');
      return flattened(values, '');
    } catch (error) {
      throw new RetraceError('invalid-config', `Cannot read ${this.path}: ${messageOf(error)}. Correct or delete it.`);
    }
  }
}

/** `{"redaction": {"mode": …}}` means the same as `{"redaction.mode": …}`, and so does the editor's `retrace.redaction.mode`. */
function flattened(values: Record<string, unknown>, prefix: string): Record<string, unknown> {
  const entries = Object.entries(values).flatMap(([name, value]) => {
    const key = (prefix + name).replace(/^retrace\./, '');
    if (key === 'retrace' && isObject(value)) return Object.entries(flattened(value, ''));
    const isGroup = isObject(value) && Object.keys(SETTINGS).some((known) => known.startsWith(`${key}.`));
    return isGroup ? Object.entries(flattened(value, `${key}.`)) : [[key, value] as const];
  });
  // A list that is given under two spellings keeps the entries of both: either may be an exclusion.
  const flat = new Map<string, unknown>();
  for (const [key, value] of entries) {
    const before = flat.get(key);
    flat.set(
      key,
      Array.isArray(before) && Array.isArray(value) && key.endsWith('.exclude') ? before.concat(value) : value,
    );
  }
  return Object.fromEntries(flat);
}

/** PowerShell writes UTF-16. A guess at any other encoding could garble an excluded path, and so let it in. */
function decoded(bytes: Buffer): string {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new Error('it must be saved as UTF-8');
  }
}
