// The text of config.json: JSON with comments and trailing commas, in which a setting has several spellings.
import { getNodeValue, parseTree, type Node, type ParseError } from 'jsonc-parser';

interface ConfigTree {
  /** As much as could be made out. Absent when the text has no value. */
  root?: Node;
  errors: ParseError[];
}

interface StatedSetting {
  key: string;
  /** Its parent is the whole property. */
  node: Node;
}

export function treeOf(text: string): ConfigTree {
  const errors: ParseError[] = [];
  return { root: parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true }), errors };
}

/** `{"redaction": {"mode": …}}` means the same as `{"redaction.mode": …}`, and so does the editor's `retrace.redaction.mode`. */
export function settingsIn(parent: Node | undefined, knownKeys: string[], prefix = ''): StatedSetting[] {
  if (parent?.type !== 'object') return [];
  return (parent.children ?? []).flatMap(({ children = [] }) => {
    const node = children.at(1);
    if (!node) return [];
    const key = (prefix + String(children[0].value)).replace(/^retrace\./, '');
    if (node.type !== 'object') return { key, node };
    if (key === 'retrace') return settingsIn(node, knownKeys);
    const isGroup = knownKeys.some((known) => known.startsWith(`${key}.`));
    return isGroup ? settingsIn(node, knownKeys, `${key}.`) : { key, node };
  });
}

/** The library's objects have no prototype, and so would not equal ordinary ones. */
export function valueOf(node: Node): unknown {
  return structuredClone(getNodeValue(node));
}

/**
 * PowerShell writes UTF-16. A guess at any other encoding could garble an excluded path, and so let it in: the text
 * is then only the bytes, as Latin-1.
 */
export function decodeConfig(bytes: Buffer | undefined): { text: string; isUnicode: boolean } {
  if (!bytes) return { text: '', isUnicode: true };
  const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
  try {
    return { text: new TextDecoder(encoding, { fatal: true }).decode(bytes), isUnicode: true };
  } catch {
    return { text: bytes.toString('latin1'), isUnicode: false };
  }
}
