// Untrusted Markdown that keeps its emphasis, lists, tables and code, but loads nothing and ends where its text ends.
import { cleanText } from './cleanText';
import { defuseMarkers } from './ownOutput';

const FENCE = /^([ \t]*)(`{3,}(?!`|[^\n]*`)|~{3,})[ \t]*([^\n]*)$/;
/** Viewers draw these rather than show them, and a drawing can load a picture. */
const DRAWN_LANGUAGE = /mermaid|math|latex|geojson|topojson|stl|uml/i;
const CONTAINER_MARKS = /^(?:[ \t>]|[-+*][ \t]|\d{1,9}[.)][ \t]){0,200}/;
/** A heading, its underline, a fence or a formula; or marks nested too deep to tell. */
const BLOCK_START = /^(?:#{1,6}(?:[ \t]|$)|~~~|\$\$|>|[-+*][ \t])/;
const UNDERLINE = /^([ \t>]*)((?:=+|-+)[ \t]*)$/;
const LIST_ITEM = /^[ \t>]*(?:[-+*]|\d+[.)])(?:[ \t]|$)/;
const TABLE_RULE = /^[ \t>|:]*-[ \t>|:-]*$/;
const INLINE_MARK = /\\[!-/:-@[-`{-~]|`+|<(?!=?(?:[ \t]|$))|&(?=#?\w{1,32};)|[[$]|:(?=\/\/)|(?<=www)\./gi;
/** A bare address would take in the backslash or the backtick that makes its next character harmless. */
const PLAIN_ADDRESS = /[^ \t`<[\\$;]{0,300}(?:[ \t]|$)/y;

/** What decides, for the lines between two blank ones, which marks could do harm. */
interface Paragraph {
  mayLink: boolean;
  mayBeTable: boolean;
  /** A formula that ended inside a code span would let the rest of the span out. */
  hasDollarInCode: boolean;
}

export function inertMarkdown(markdown: string): string {
  const lines = defuseMarkers(cleanText(markdown)).split('\n');
  const blocks: string[] = [];
  let proseFrom = 0;
  for (let at = 0; at < lines.length; at++) {
    const [, indent = '', mark = '', info = ''] = FENCE.exec(lines[at]) ?? [];
    if (!mark) continue;
    let end = at + 1;
    while (end < lines.length && !closes(lines[end], mark, indent)) end++;
    // At the margin, a code block starts and ends in the same way for every parser.
    const code = lines.slice(at + 1, end).map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
    const isLanguage = /^[\w+#.-]*$/.test(info) && !DRAWN_LANGUAGE.test(info);
    // To markdown-it, a fence with a bar in it can be the head of a table.
    const words = info.replace(/[`|<]/g, ' ');
    blocks.push(inertProse(lines.slice(proseFrom, at)));
    blocks.push(fenced(code.join('\n'), isLanguage ? info : `text ${words}`));
    proseFrom = (at = end) + 1;
  }
  return [...blocks, inertProse(lines.slice(proseFrom))].filter(Boolean).join('\n\n');
}

/** A name or a title, shown as it is. It is harmless even next to a marker, where Markdown's escapes do not count. */
export function inertLine(text: string): string {
  return defuseMarkers(cleanText(text))
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/[\\`*[$~]|&(?=#?\w{1,32};)|(?<![a-z\d])_|(?<!\S)#(?!\w)|^[-+>]/gi, '\\$&')
    .replaceAll('<', '&lt;');
}

/** The fence is longer than any run of backticks inside, so the text cannot close it. */
export function fenced(text: string, language: string): string {
  const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = '`'.repeat(longest + 1);
  return `${fence}${language}\n${text}\n${fence}`;
}

function closes(line: string, mark: string, openingIndent: string): boolean {
  const [, indent = '', closing = '', rest = ''] = FENCE.exec(line) ?? [];
  return closing.startsWith(mark) && rest === '' && indent.length < openingIndent.length + 4;
}

function inertProse(all: string[]): string {
  const paragraphs = all
    .map((line) => (/^[ \t]*$/.test(line) ? '' : line))
    .join('\n')
    .split(/\n{2,}/)
    .map((paragraph) => paragraph.split('\n').filter(Boolean))
    .filter((lines) => lines.length > 0);
  let mayBeInList = false;
  return paragraphs
    .map((lines) => {
      const isIndentedCode = !mayBeInList && lines.every((line) => /^(?: {4}|\t)/.test(line));
      if (isIndentedCode) return lines.join('\n');
      mayBeInList ||= lines.some((line) => LIST_ITEM.test(line));
      const paragraph = {
        mayLink: lines.some((line) => /\][(:]/.test(line)),
        mayBeTable: lines.some((line) => TABLE_RULE.test(line)),
        hasDollarInCode: lines.some((line) =>
          line.slice(line.indexOf('`') + 1, line.lastIndexOf('`') + 1).includes('$'),
        ),
      };
      return lines.map((line, at) => inertProseLine(line, paragraph, at > 0)).join('\n');
    })
    .join('\n\n');
}

function inertProseLine(line: string, paragraph: Paragraph, followsText: boolean): string {
  if (followsText && UNDERLINE.test(line)) return line.replace(UNDERLINE, '$1\\$2');
  // Only the document's own headings are headings. One with the dot of a turn's does not even look like one.
  const title = /^#{1,6}[ \t]+([^·\s*][^·]*)$/.exec(line)?.[1].trimEnd();
  if (title) return `**${inertInline(title, paragraph)}**`;
  const marks = CONTAINER_MARKS.exec(line)?.[0] ?? '';
  const rest = line.slice(marks.length);
  if (/^(?:[ \t]|\d{1,9}[.)][ \t])/.test(rest)) return inertLine(line).replace(/^(\d+)([.)])/, '$1\\$2');
  return marks + inertInline(BLOCK_START.test(rest) ? `\\${rest}` : rest, paragraph);
}

/** Code spans stay. Every other backtick is escaped, so that a parser finds the same spans. */
function inertInline(line: string, paragraph: Paragraph): string {
  const lastRunOf = new Map(Array.from(line.matchAll(/`+/g), ({ 0: run, index }) => [run, index]));
  const marks = new RegExp(INLINE_MARK);
  let inert = '';
  let copiedTo = 0;
  for (let found = marks.exec(line); found; found = marks.exec(line)) {
    const { 0: mark, index } = found;
    const isOpening = (lastRunOf.get(mark) ?? -1) > index;
    const span = isOpening ? line.slice(index, endOfSpan(line, mark, marks.lastIndex)) : undefined;
    inert +=
      line.slice(copiedTo, index) + (span ? inertSpan(span, paragraph) : inertMark(mark, line, index, paragraph));
    copiedTo = marks.lastIndex = index + (span ?? mark).length;
  }
  return inert + line.slice(copiedTo);
}

function endOfSpan(line: string, opening: string, from: number): number {
  const runs = /`+/g;
  runs.lastIndex = from;
  while (runs.exec(line)?.[0] !== opening);
  return runs.lastIndex;
}

/** In a table, a bar ends the cell even inside a code span. Parsers differ on one after two backslashes. */
function inertSpan(span: string, { mayBeTable }: Paragraph): string {
  if (!mayBeTable) return span;
  return span.includes('\\\\|') ? span.replace(/[!-/:-@[-`{-~]/g, '\\$&') : span.replace(/\\?\|/g, '\\|');
}

function inertMark(mark: string, line: string, at: number, { mayLink, hasDollarInCode }: Paragraph): string {
  PLAIN_ADDRESS.lastIndex = at;
  const isHarmless =
    mark.startsWith('\\') ||
    (mark === '[' && !mayLink) ||
    (mark === '$' && !hasDollarInCode) ||
    ((mark === ':' || mark === '.') && PLAIN_ADDRESS.test(line));
  return isHarmless ? mark : mark.replace(/./g, '\\$&');
}
