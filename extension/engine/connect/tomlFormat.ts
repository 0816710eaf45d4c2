import { parse, parseDocument } from '@decimalturn/toml-patch';
import { isObject, type JsonObject } from '../../core/json';
import type { Path, SettingsFormat } from './settingsFormats';

/** What is used of the library's syntax tree, whose types it does not export. */
interface Syntax {
  type: string;
  loc: Record<'start' | 'end', { line: number; column: number }>;
  key: Syntax;
  item: Syntax;
  items: Syntax[];
  value: unknown;
}

/** A table's header, a line that sets a key, or an item between brackets or braces. */
interface Piece {
  path: Path;
  kind: 'header' | 'line' | 'item';
  syntax: Syntax;
  value?: Syntax;
  /** The item before it. */
  previous?: Syntax;
}

const UP_TO_COMMA = /^(?:\s|#[^\n]*\n)*,/;

/** The library only parses. Its own `patch` lays lines out afresh, and takes a comment away with the entry below it. */
export const TOML: SettingsFormat = {
  read(text) {
    try {
      return parse(text) as JsonObject;
    } catch {
      return undefined;
    }
  },

  add(text, path, key, value) {
    const holder = valueSyntaxAt(text, path);
    if (holder) {
      const last = holder.items.at(-1);
      const at = last ? rangeOf(text, last.item)[1] : rangeOf(text, holder)[0] + 1;
      return splice(text, [at, at], (last ? ', ' : '') + (key === undefined ? inline(value) : pair([key, value])));
    }
    const sections = key === undefined ? sectionsOf(path, [value]) : sectionsOf([...path, key], value);
    const added = (text ? '\n' : '') + sections.join('\n');
    return text + (text.includes('\r\n') ? added.replaceAll('\n', '\r\n') : added);
  },

  replace(text, path, value) {
    const old = valueSyntaxAt(text, path);
    if (!old) throw new Error(`it has no ${path.join('.')}`);
    return splice(text, rangeOf(text, old), inline(value));
  },

  remove(original, path) {
    const within = (text: string): Piece[] =>
      piecesOf(text).filter((piece) => path.every((step, at) => piece.path[at] === step));
    // From the end, so that the pieces before keep their places and their paths.
    return within(original).reduceRight((text, _, at) => {
      const piece = within(text)[at];
      return piece.kind === 'item' ? withoutItem(text, piece) : withoutLine(text, piece);
    }, original);
  },
};

function piecesOf(text: string): Piece[] {
  const lastIndexes = new Map<string, number>();
  return (parseDocument(text).cst as unknown as Syntax[]).flatMap((block): Piece[] => {
    if (block.type !== 'Table' && block.type !== 'TableArray') return piecesOfLine([], block);
    const path: Path = [];
    (block.key.item.value as string[]).forEach((name, at, names) => {
      const place = JSON.stringify([...path, name]);
      if (block.type === 'TableArray' && at === names.length - 1)
        lastIndexes.set(place, (lastIndexes.get(place) ?? -1) + 1);
      const index = lastIndexes.get(place);
      path.push(name, ...(index === undefined ? [] : [index]));
    });
    return [{ path, kind: 'header', syntax: block.key }, ...block.items.flatMap((row) => piecesOfLine(path, row))];
  });
}

function piecesOfLine(table: Path, row: Syntax): Piece[] {
  return row.type === 'KeyValue' ? piecesOfValue(table, row, { kind: 'line' }) : [];
}

function piecesOfValue(holder: Path, node: Syntax, place: Pick<Piece, 'kind' | 'previous'>): Piece[] {
  const isPair = node.type === 'KeyValue';
  const path = isPair ? [...holder, ...(node.key.value as string[])] : holder;
  const value = isPair ? (node.value as Syntax) : node;
  const items = value.type.startsWith('Inline') ? value.items.map(({ item }) => item) : [];
  const inner = items.flatMap((item, at) =>
    piecesOfValue(value.type === 'InlineArray' ? [...path, at] : path, item, {
      kind: 'item',
      previous: at > 0 ? items[at - 1] : undefined,
    }),
  );
  return [{ ...place, path, syntax: node, value }, ...inner];
}

function valueSyntaxAt(text: string, path: Path): Syntax | undefined {
  return piecesOf(text).find((piece) => JSON.stringify(piece.path) === JSON.stringify(path))?.value;
}

function withoutItem(text: string, { syntax, previous }: Piece): string {
  const [start, end] = rangeOf(text, syntax);
  const previousEnd = previous && rangeOf(text, previous)[1];
  if (previousEnd !== undefined && text.slice(previousEnd, start).trim() === ',')
    return splice(text, [previousEnd, end]);
  const rest = splice(text, [start, end]);
  const from = UP_TO_COMMA.test(rest.slice(start)) ? start : (previousEnd ?? start);
  return rest.slice(0, from) + rest.slice(from).replace(UP_TO_COMMA, (gap) => gap.slice(0, -1));
}

function withoutLine(text: string, { kind, syntax }: Piece): string {
  const [start, end] = rangeOf(text, syntax);
  const before = text.slice(0, text.lastIndexOf('\n', start) + 1);
  const after = text.slice(end).replace(/^[^\n]*\n?/, '');
  // A header takes the line break along that `add` put before it, unless that alone parts two lines.
  const isBreakSpare = kind === 'header' && (/(?:^|\n)\r?\n$/.test(before) || /^(?:\r?\n|$)/.test(after));
  return (isBreakSpare ? before.replace(/\r?\n$/, '') : before) + after;
}

function sectionsOf(path: Path, value: unknown): string[] {
  const isTables = (one: unknown): boolean => Array.isArray(one) && one.length > 0 && one.every(isObject);
  const name = path.map((step) => keyOf(String(step))).join('.');
  return (Array.isArray(value) ? (value as JsonObject[]) : [value as JsonObject]).flatMap((table) => {
    const fields = Object.entries(table);
    const isOnlyHolder = !Array.isArray(value) && fields.every(([, one]) => isObject(one) || isTables(one));
    const inner = fields.filter(([, one]) => isOnlyHolder || isTables(one));
    const lines = [
      Array.isArray(value) ? `[[${name}]]` : `[${name}]`,
      ...fields.filter((field) => !inner.includes(field)).map(pair),
    ];
    return [
      ...(isOnlyHolder ? [] : [`${lines.join('\n')}\n`]),
      ...inner.flatMap(([key, one]) => sectionsOf([...path, key], one)),
    ];
  });
}

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  return isObject(value) ? `{ ${Object.entries(value).map(pair).join(', ')} }` : JSON.stringify(value);
}

function pair([key, value]: [string, unknown]): string {
  return `${keyOf(key)} = ${inline(value)}`;
}

function keyOf(name: string): string {
  return /^[\w-]+$/.test(name) ? name : JSON.stringify(name);
}

function rangeOf(text: string, { loc }: Syntax): [number, number] {
  const lines = text.split('\n');
  const offsetOf = ({ line, column }: Syntax['loc']['start']): number =>
    lines.slice(0, line - 1).reduce((offset, { length }) => offset + length + 1, column);
  return [offsetOf(loc.start), offsetOf(loc.end)];
}

function splice(text: string, [start, end]: [number, number], content = ''): string {
  return text.slice(0, start) + content + text.slice(end);
}
