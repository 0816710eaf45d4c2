// Changing one value in another program's settings, and leaving every other character as it is.
import { isDeepStrictEqual } from 'node:util';
import { parse as parseToml, patch as patchToml, stringify as stringifyToml } from '@decimalturn/toml-patch';
import {
  applyEdits,
  createScanner,
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  type Edit,
  type Node,
  type ParseError,
} from 'jsonc-parser';
import { isObject, type JsonObject } from '../../core/json';

export type Path = (string | number)[];

export interface SettingsFormat {
  /** Undefined if it cannot be parsed. The parser's error may quote a secret, so it is not passed on. */
  read(text: string): JsonObject | undefined;
  /** Adds to the object or the end of the list at `path`, which is there. */
  add(text: string, path: Path, key: string | undefined, value: unknown): string;
  remove(text: string, path: Path): string;
}

export function valueAt(root: unknown, path: Path): unknown {
  return path.reduce(
    (value, key) =>
      typeof value === 'object' && value && Object.hasOwn(value, key) ? (value as JsonObject)[key] : undefined,
    root,
  );
}

export const TOML: SettingsFormat = {
  read(text) {
    try {
      return parseToml(text) as JsonObject;
    } catch {
      return undefined;
    }
  },
  add(text, path, key = '', value) {
    const patch = patched(text, path, (table) => (table[key] = value));
    return ifSameAs(patch, text + sectionOf(text, [...path, key], value));
  },
  remove(text, path) {
    const drop = (table: JsonObject): boolean => Reflect.deleteProperty(table, path[path.length - 1]);
    // The library takes a comment away with the entry that it touches.
    const apart = text.replace(/^[ \t]*#.*(\r?\n)(?=[^={\n]*\bretrace\b)/gm, '$&$1');
    const section = sectionOf(text, path, valueAt(parseToml(text), path));
    const cut = text.startsWith(section.trimStart()) ? section.trimStart() : section;
    return ifSameAs(patched(apart, path.slice(0, -1), drop), text.replace(cut, ''));
  },
};

/** A table of its own, for the end of the file. The library would put it among the user's lines. */
function sectionOf(text: string, path: Path, value: unknown): string {
  const inner = isObject(value) && path.length === 1 ? Object.entries(value) : [];
  if (inner.length === 1) return sectionOf(text, [...path, inner[0][0]], inner[0][1]);
  const section = `${text ? '\n' : ''}[${path.join('.')}]\n${stringifyToml(value, { inlineTableStart: 0 }).trimEnd()}\n`;
  return text.includes('\r\n') ? section.replaceAll('\n', '\r\n') : section;
}

/** The plainer text, where it means the same as the library's. */
function ifSameAs(patch: string, plainer: string): string {
  return isDeepStrictEqual(TOML.read(plainer), TOML.read(patch)) ? plainer : patch;
}

function patched(text: string, path: Path, change: (table: JsonObject) => unknown): string {
  const root: unknown = parseToml(text);
  change(valueAt(root, path) as JsonObject);
  return patchToml(text, root, { inlineTableStart: 2 });
}

/** The library's own `modify` lays the neighbouring lines out afresh, and takes a comment away with the value after it. */
export const JSON_WITH_COMMENTS: SettingsFormat = {
  read(text) {
    const errors: ParseError[] = [];
    const tree = parseTree(text, errors, { allowTrailingComma: true });
    const value: unknown = tree && errors.length === 0 ? JSON.parse(JSON.stringify(getNodeValue(tree))) : undefined;
    return isObject(value) ? value : undefined;
  },

  add(text, path, key, value) {
    const parent = nodeAt(text, path);
    const last = parent.children?.at(-1);
    const close = parent.offset + parent.length - 1;
    const end = text.slice(0, close).trimEnd().length;
    const lineBreak = text.includes('\r\n') ? '\r\n' : '\n';
    const unit = /^[ \t]+(?=")/m.exec(text)?.[0] ?? '  ';
    const outer = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', parent.offset) + 1))?.[0] ?? '';
    const isOneLine = !text.slice(parent.offset, close).includes('\n');
    const named = (json: string): string => (key === undefined ? json : `${JSON.stringify(key)}: ${json}`);
    const hasTrailingComma = last !== undefined && commaFrom(text, endOf(last)) !== undefined;
    const body =
      isOneLine && last
        ? ` ${named(JSON.stringify(value))}`
        : `\n${named(JSON.stringify(value, null, unit))}`.replaceAll('\n', lineBreak + outer + unit);
    const closing = isOneLine && !last ? lineBreak + outer : '';
    const withValue = applyEdits(text, [
      { offset: end, length: 0, content: body + (hasTrailingComma ? ',' : '') + closing },
    ]);
    return last && !hasTrailingComma
      ? applyEdits(withValue, [{ offset: endOf(last), length: 0, content: ',' }])
      : withValue;
  },

  remove(text, path) {
    const found = nodeAt(text, path);
    const node = found.parent?.type === 'property' ? found.parent : found;
    const siblings = node.parent?.children ?? [];
    const before = siblings[siblings.indexOf(node) - 1] as Node | undefined;
    const comma = commaFrom(text, endOf(node)) ?? (before && commaFrom(text, endOf(before)));
    const start = text.slice(0, node.offset).trimEnd().length;
    const gap = /^\s*/.exec(text.slice(endOf(node)))?.[0] ?? '';
    const isEmptied =
      siblings.length === 1 && start === (node.parent?.offset ?? 0) + 1 && /[\]}]/.test(text[endOf(node) + gap.length]);
    // A line comment before it needs its line break.
    const keepsBreak =
      /\/\/.*$/.test(text.slice(before ? endOf(before) : (node.parent?.offset ?? 0), start)) &&
      !/^,?[ \t]*\r?\n/.test(text.slice(endOf(node)));
    const from = keepsBreak ? node.offset : start;
    const edits: Edit[] = [{ offset: from, length: endOf(node) + (isEmptied ? gap.length : 0) - from, content: '' }];
    return applyEdits(text, comma === undefined ? edits : [...edits, { offset: comma, length: 1, content: '' }]);
  },
};

function nodeAt(text: string, path: Path): Node {
  const root = parseTree(text, [], { allowTrailingComma: true });
  const node = root && findNodeAtLocation(root, path);
  if (!node) throw new Error(`it has no ${path.join('.')}`);
  return node;
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

/** Where the next token stands, if it is a comma. */
function commaFrom(text: string, offset: number): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}
