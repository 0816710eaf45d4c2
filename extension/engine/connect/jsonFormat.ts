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
import { isObject, parseJson } from '../../core/json';
import type { Path, SettingsFormat } from './settingsFormats';

/** The library's own `modify` lays the neighbouring lines out afresh, and takes a comment away with the value after it. */
export const JSON_WITH_COMMENTS: SettingsFormat = {
  read(text) {
    // Claude Code's state can run to megabytes, and has no comments.
    const value = parseJson(text) ?? parseWithComments(text);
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
    const isOneLine = !/[\r\n]/.test(text.slice(parent.offset, close));
    const named = (json: string): string => (key === undefined ? json : `${JSON.stringify(key)}: ${json}`);
    const hasTrailingComma = last !== undefined && commaFrom(text, endOf(last)) !== undefined;
    const body =
      isOneLine && last
        ? ` ${named(JSON.stringify(value))}`
        : `\n${named(JSON.stringify(value, null, unit))}`.replaceAll('\n', lineBreak + outer + unit);
    const closing = close === parent.offset + 1 ? lineBreak + outer : '';
    const withValue = applyEdits(text, [
      { offset: end, length: 0, content: body + (hasTrailingComma ? ',' : '') + closing },
    ]);
    return last && !hasTrailingComma
      ? applyEdits(withValue, [{ offset: endOf(last), length: 0, content: ',' }])
      : withValue;
  },

  replace(text, path, value) {
    const { offset, length } = nodeAt(text, path);
    return applyEdits(text, [{ offset, length, content: JSON.stringify(value) }]);
  },

  spaceIn(text, path) {
    const { offset, length } = nodeAt(text, path);
    return /^[[{](\s+)[\]}]$/.exec(text.slice(offset, offset + length))?.[1];
  },

  remove(text, path, space = '') {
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
      !/^,?[ \t]*[\r\n]/.test(text.slice(endOf(node)));
    const from = keepsBreak ? node.offset : start;
    const to = endOf(node) + (isEmptied ? gap.length : 0);
    const edits: Edit[] = [{ offset: from, length: to - from, content: isEmptied ? space : '' }];
    return applyEdits(text, comma === undefined ? edits : [...edits, { offset: comma, length: 1, content: '' }]);
  },
};

function parseWithComments(text: string): unknown {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, { allowTrailingComma: true });
  return tree && errors.length === 0 ? JSON.parse(JSON.stringify(getNodeValue(tree))) : undefined;
}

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
