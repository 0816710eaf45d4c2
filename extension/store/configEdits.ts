// Changes a setting where config.json states it, and keeps every comment. jsonc-parser's own `modify` drops some.
import { isDeepStrictEqual } from 'node:util';
import { createScanner, type Node } from 'jsonc-parser';
import { SETTINGS } from '../core/config';
import { settingsIn, treeOf, valueOf } from './configText';

export function withSetting(text: string, key: string, value: unknown): string {
  const { root, errors } = treeOf(text);
  if (!root)
    return withSetting(`${text.trim() && text.trimEnd() + lineBreakOf(text)}{}${lineBreakOf(text)}`, key, value);
  const stated = nodesOf(text, key);
  const property = `${JSON.stringify(key)}: ${JSON.stringify(value)}`;
  // In a text that does not parse, only the start of the object is sure to be where it seems.
  if (stated.length === 0)
    return errors.length > 0 ? spliced(text, root.offset + 1, 0, ` ${property},`) : appended(text, root, property);
  if (stated.length > 1) return withSetting(removed(text, stated[0]), key, value);
  const listed = Array.isArray(value) ? withEntries(text, key, value) : text;
  const [node] = nodesOf(listed, key);
  return isDeepStrictEqual(valueOf(node), value) ? listed : replaced(listed, node, JSON.stringify(value));
}

export function withoutSetting(text: string, key: string): string {
  const node = nodesOf(text, key).at(0);
  return node ? withoutSetting(removed(text, node), key) : text;
}

function nodesOf(text: string, key: string): Node[] {
  return settingsIn(treeOf(text).root, Object.keys(SETTINGS)).flatMap((one) => (one.key === key ? one.node : []));
}

/** An entry at a time, so that a comment stays beside the entry that it explains. */
function withEntries(text: string, key: string, entries: unknown[]): string {
  const listIn = (current: string): Node => nodesOf(current, key)[0];
  if (listIn(text).type !== 'array') return text;
  const stated = listIn(text).children?.map(valueOf) ?? [];
  let edited = text;
  for (const [at, entry] of [...stated.entries()].reverse()) {
    const node = entries.includes(entry) ? undefined : listIn(edited).children?.[at];
    if (node) edited = removed(edited, node);
  }
  for (const entry of entries.filter((one) => !stated.includes(one)))
    edited = appended(edited, listIn(edited), JSON.stringify(entry));
  return edited;
}

function appended(text: string, parent: Node, item: string): string {
  const last = parent.children?.at(-1);
  const close = endOf(parent) - 1;
  const end = text.slice(0, close).trimEnd().length;
  const lineBreak = lineBreakOf(text);
  const isOneLine = !/[\r\n]/.test(text.slice(parent.offset, close));
  const indent = (last && /\n([ \t]+)[^\n]*$/.exec(text.slice(parent.offset, last.offset))?.[1]) ?? '  ';
  const lead = isOneLine ? ' ' : lineBreak + indent;
  if (last) {
    return commaAt(text, endOf(last)) === undefined
      ? spliced(spliced(text, end, 0, lead + item), endOf(last), 0, ',')
      : spliced(text, end, 0, `${lead}${item},`);
  }
  if (!isOneLine) return spliced(text, end, 0, lead + item);
  return spliced(text, end, 0, parent.type === 'array' ? item : lineBreak + indent + item + lineBreak);
}

/** A comma goes with it, so that a file that was plain JSON stays so. */
function removed(text: string, value: Node): string {
  const node = value.parent?.type === 'property' ? value.parent : value;
  const siblings = node.parent?.children ?? [];
  const before = siblings.slice(0, siblings.indexOf(node)).at(-1);
  const comma = commaAt(text, endOf(node)) ?? (before && commaAt(text, endOf(before)));
  const rest = comma === undefined ? text : spliced(text, comma, 1, '');
  const offset = node.offset - Number(comma !== undefined && comma < node.offset);
  const cut = replaced(rest, { offset, length: node.length }, '');
  const lineStart = cut.lastIndexOf('\n', offset - 1) + 1;
  return cut.slice(0, lineStart) + cut.slice(lineStart).replace(/^[ \t]*\r?\n/, '');
}

/** The comments that stood inside it come before what takes its place. */
function replaced(text: string, { offset, length }: Pick<Node, 'offset' | 'length'>, content: string): string {
  const old = text.slice(offset, offset + length);
  let comments = '';
  const scanner = createScanner(old);
  for (scanner.scan(); scanner.getTokenOffset() < old.length; scanner.scan()) {
    const token = old.slice(scanner.getTokenOffset(), scanner.getPosition());
    if (/^\/[/*]/.test(token)) comments += token + lineBreakOf(text);
  }
  return spliced(text, offset, length, comments + content);
}

/** Where the next token stands, if it is a comma. */
function commaAt(text: string, offset: number): number | undefined {
  const scanner = createScanner(text, true);
  scanner.setPosition(offset);
  scanner.scan();
  return text[scanner.getTokenOffset()] === ',' ? scanner.getTokenOffset() : undefined;
}

function spliced(text: string, offset: number, length: number, content: string): string {
  return text.slice(0, offset) + content + text.slice(offset + length);
}

function endOf({ offset, length }: Node): number {
  return offset + length;
}

function lineBreakOf(text: string): string {
  return text.includes('\r\n') ? '\r\n' : '\n';
}
