const RULE_OR_FENCE = /^[ \t]*(?:[-*_=|:][-*_=|: \t]{2,}|(?:```|~~~).*)$/gm;
const LINE_MARK = /^[ \t]*(?:#{1,6} |>[> ]*)/gm;
const TABLE_ROW = /^[ \t]*\|(.*)\|[ \t]*$/gm;
/** Underscores and single stars stay: in these texts they are more often a name or a glob than emphasis. */
const INLINE_MARK = /`+([^`\n]*)`+|(?<![/*])\*\*(?![/*])|!?\[([^[\]\n]{1,200})\]\([^\s()]{1,500}\)/g;

/** Markdown without its marks, for a line that cannot draw them. */
export function plainText(markdown: string): string {
  return markdown
    .replace(RULE_OR_FENCE, '')
    .replace(LINE_MARK, '')
    .replace(
      TABLE_ROW,
      (_row, cells: string) =>
        `${cells
          .split('|')
          .map((cell) => cell.trim())
          .filter(Boolean)
          .join(' · ')};`,
    )
    .replace(INLINE_MARK, (_mark, code?: string, label?: string) => code ?? label ?? '');
}
