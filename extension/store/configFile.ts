import { isDeepStrictEqual } from 'node:util';
import { printParseErrorCode } from 'jsonc-parser';
import { refuseMisspeltPrivacy } from '../core/misspeltSettings';
import { parseConfig, SETTINGS, type Config } from '../core/config';
import { messageOf, RetraceError } from '../core/envelope';
import { withoutSetting, withSetting } from './configEdits';
import { decodeConfig, settingsIn, treeOf, valueOf } from './configText';
import { readBytes, stampOf } from './files';
import { statesIncognito } from './incognitoSetting';

/** `config.json`, read again whenever it changes. */
export class ConfigFile {
  private loaded?: { stamp: string | undefined; config: Config };

  constructor(private readonly path: string) {}

  /** A broken file is an error, never the defaults: those would index what it excludes. */
  read(): Config {
    const stamp = stampOf(this.path);
    if (!this.loaded || this.loaded.stamp !== stamp) {
      const { values } = this.load();
      refuseMisspeltPrivacy(Object.keys(values), this.path);
      this.loaded = { stamp, config: parseConfig(values, this.path) };
    }
    return this.loaded.config;
  }

  statedKeys(): string[] {
    return Object.keys(this.load().values);
  }

  unknownKeys(): string[] {
    return this.statedKeys().filter((key) => !Object.hasOwn(SETTINGS, key) && key !== '$schema');
  }

  /** The file after the change; undefined when it would stay as it is. */
  changed(set: Record<string, unknown>, unset: string[]): { text: string; config: Config } | undefined {
    const unknown = Object.keys(set).find((key) => !Object.hasOwn(SETTINGS, key));
    if (unknown !== undefined) {
      throw new RetraceError(
        'invalid-input',
        `No setting named ${unknown}. Known: ${Object.keys(SETTINGS).join(', ')}.`,
      );
    }
    const { text, values } = this.load();
    const gone = [...unset, ...Object.keys(set).filter((key) => set[key] === undefined)];
    const after = Object.entries({ ...values, ...set }).filter(([key]) => !gone.includes(key));
    const config = parseConfig(Object.fromEntries(after), 'your settings');
    const edited = after
      .filter(([key, value]) => !isDeepStrictEqual(values[key], value))
      .reduce((current, [key, value]) => withSetting(current, key, value), gone.reduce(withoutSetting, text));
    return edited === text ? undefined : { text: edited, config };
  }

  /** The file with incognito on, and whatever is wrong with it left as it is. Undefined if it has no place for that. */
  withIncognito(): Buffer | undefined {
    try {
      const { text, isUnicode } = decodeConfig(readBytes(this.path));
      const { root, errors } = treeOf(text);
      if (text.includes('\0') || (root ? root.type !== 'object' : errors.length > 0)) return undefined;
      const edited = withSetting(text, 'incognito', true);
      return statesIncognito(edited) ? Buffer.from(edited, isUnicode ? 'utf8' : 'latin1') : undefined;
    } catch {
      return undefined;
    }
  }

  private load(): { text: string; values: Record<string, unknown> } {
    const { text, isUnicode } = decodeConfig(readBytes(this.path));
    try {
      if (!isUnicode || text.includes('\0')) throw new Error('it must be saved as UTF-8');
      return { text, values: valuesIn(text) };
    } catch (error) {
      throw new RetraceError('invalid-config', `Cannot read ${this.path}: ${messageOf(error)}. Correct or delete it.`);
    }
  }
}

function valuesIn(text: string): Record<string, unknown> {
  const { root, errors } = treeOf(text.trimEnd());
  const fault = errors.at(0);
  if (fault) {
    const words = printParseErrorCode(fault.error).replace(/\B[A-Z]/g, ' $&');
    throw new Error(`${words.toLowerCase()} on line ${text.slice(0, fault.offset).split('\n').length}`);
  }
  if (root && root.type !== 'object') throw new Error('it must hold an object');
  const values = new Map<string, unknown>();
  for (const { key, node } of settingsIn(root, Object.keys(SETTINGS))) {
    const [before, value] = [values.get(key), valueOf(node)];
    // A list that is given twice keeps the entries of both: either may be an exclusion.
    const isJoined = Array.isArray(before) && Array.isArray(value) && key.endsWith('.exclude');
    values.set(key, isJoined ? before.concat(value) : value);
  }
  return Object.fromEntries(values);
}
