import { withoutInvisible } from './invisibleText';

/** One line of at most `maxChars`, cut at a word boundary where there is one. */
export function shorten(text: string, maxChars: number): string {
  if (maxChars <= 0) return '';
  const head = text.trimStart().slice(0, maxChars * 8);
  const line = withoutInvisible(head).replace(/\s+/g, ' ').trim();
  if (line.length <= maxChars && head.length < maxChars * 8) return line;
  const space = line.lastIndexOf(' ', maxChars - 1);
  const kept = line.slice(0, space > maxChars / 3 ? space : maxChars - 1);
  return `${kept.replace(/[\ud800-\udbff]$/, '')}…`;
}

export function plural(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** `toLocaleString` would load the locale data, which takes twenty milliseconds of a cold start. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(?:\d{3})+$)/g, ',');
}
