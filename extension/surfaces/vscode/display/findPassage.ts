const WORD_CHARACTER = /[\p{L}\p{N}]/gu;

/** Its last place, since the title may quote the same words. The document may have changed the marks between them. */
export function findPassage(document: string, passage: string): { start: number; end: number } | undefined {
  const exact = document.lastIndexOf(passage);
  if (exact >= 0) return { start: exact, end: exact + passage.length };
  const wanted = passage.match(WORD_CHARACTER)?.join('') ?? '';
  const letters = Array.from(document.matchAll(WORD_CHARACTER));
  const places = letters.flatMap(({ 0: letter, index }) => (letter.length > 1 ? [index, index + 1] : index));
  const at = wanted
    ? letters
        .map(([letter]) => letter)
        .join('')
        .lastIndexOf(wanted)
    : -1;
  return at < 0 ? undefined : { start: places[at], end: places[at + wanted.length - 1] + 1 };
}
