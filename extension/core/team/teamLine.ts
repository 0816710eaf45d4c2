// A fact as a line of a file that people and agents read.
import type { FactItem } from '../facts/factItem';
import { defuseMarkers } from '../text/ownOutput';

const CODE_SPAN_OR_PROSE = /(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)|`+|[^`]+/g;

export function teamLineOf({ kind, label }: Pick<FactItem, 'kind' | 'label'>, text: string): string {
  return `- ${kind === 'rule' ? 'Rule' : label}: ${asInertMarkdown(text)}`;
}

/** One line that holds no comment, tag, link or import. Agents follow `@path` everywhere but in code. */
function asInertMarkdown(text: string): string {
  const line = defuseMarkers(text)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    // Some programs take comments out without regard to code.
    .replaceAll('<!--', '<! --')
    .replaceAll('-->', '-- >');
  return line.replace(CODE_SPAN_OR_PROSE, (piece: string, fence?: string) => {
    if (fence) return piece;
    // A lone backtick would pair with one in a later line, and turn that line's code into prose.
    if (piece.startsWith('`')) return "'";
    return piece.replace(/\\(?![\p{L}\p{N} ])|<|\](?=[([])|(?<![\p{L}\p{N}])@/gu, '\\$&');
  });
}
