import type { CountTokens } from './tokens';

const MAX_CHARS_PER_TOKEN = 6;

/** As much of the text from `offset` as fits the budget, ending at a line where it can. */
export function pageOf(
  text: string,
  offset: number,
  budget: number,
  countTokens: CountTokens,
): { text: string; nextOffset?: number } {
  let page = text.slice(offset, offset + budget * MAX_CHARS_PER_TOKEN);
  for (;;) {
    if (offset + page.length < text.length) {
      const lineEnd = page.lastIndexOf('\n') + 1;
      page = lineEnd > page.length / 2 ? page.slice(0, lineEnd) : page.replace(/[\ud800-\udbff]$/, '');
    }
    const tokens = countTokens(page);
    if (tokens <= budget) break;
    page = page.slice(0, Math.floor((page.length * budget * 0.97) / tokens));
  }
  return { text: page, nextOffset: offset + page.length < text.length ? offset + page.length : undefined };
}
