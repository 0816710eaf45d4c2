const FENCED_BLOCK = /^```.*\n([^]*?)\n```[ \t]*$/m;
const CODE_SPAN = '(?<!`)`[^`\\n]+`(?!`)';
const PUNCTUATION = new RegExp(`(${CODE_SPAN})|[!-/:-@[-\`{-~]`, 'g');
const LINK_START = new RegExp(`(${CODE_SPAN}|\\\\.)|[[<@\`]|:(?=//)|(?<=www)\\.`, 'gi');
const FENCE = /^(\s*)(`{3,}(?!.*`)|~{3,})(.*)/;
/** Whole words and whole code spans: what follows cannot change how they are escaped. */
const SETTLED = /^(?:[^`]|`[^`]+`(?=[^`]))* /;

/** Markdown that shows the text as it is. Only its code spans are drawn as such. */
export function escaped(text: string): string {
  return text
    .replace(/\r\n?|[\u2028\u2029]/g, '\n')
    .replace(PUNCTUATION, (mark, span?: string) => span ?? `\\${mark}`)
    .replace(/^[ \t]+/gm, (indent) => '\u00a0'.repeat(indent.length))
    .replaceAll('\n', '  \n');
}

/** A code block that the text cannot close. */
export function fenced(text: string): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}text\n${text}\n${fence}`;
}

/** Prose as a quotation, with its code blocks between. */
export function quoted(text: string): string {
  return text
    .split(FENCED_BLOCK)
    .map((part, at) => (at % 2 === 1 ? fenced(part) : part.trim() && escaped(part.trim()).replace(/^/gm, '> ')))
    .filter(Boolean)
    .join('\n\n');
}

/** A model may repeat what a transcript says, so its Markdown is streamed without links, images or HTML. */
export class LinkFilter {
  private line = '';
  private writtenChars = 0;
  private fence?: { indent: string; mark: string };

  constructor(private readonly write: (markdown: string) => void) {}

  push(text: string): void {
    const lines = (this.line + text.replaceAll('\r', '')).split('\n');
    this.line = lines.pop() ?? '';
    for (const line of lines) {
      this.write(`${this.finish(line)}\n`);
      this.writtenChars = 0;
    }
    if (this.fence || /^\s*(?:```|~~~|$)/.test(this.line)) return;
    const settled = SETTLED.exec(this.line.slice(this.writtenChars))?.[0];
    // After its indent alone, a line may still turn out to be a fence.
    if (!settled?.trim()) return;
    this.write(withoutLinks(settled));
    this.writtenChars += settled.length;
  }

  /** Writes what was held back, and closes a code block that would swallow what follows. */
  end(): void {
    this.push('\n');
    if (this.fence) this.push(`${this.fence.mark}\n`);
    this.write('\n');
  }

  /** Code blocks are moved to the margin, where they start and end in the same way for every parser. */
  private finish(line: string): string {
    const [, indent = '', mark = '', rest = ''] = FENCE.exec(line) ?? [];
    if (!this.fence) {
      if (!mark) return withoutLinks(line.slice(this.writtenChars));
      this.fence = { indent, mark };
      return line.trimStart();
    }
    if (mark.startsWith(this.fence.mark) && !rest.trim()) {
      this.fence = undefined;
      return mark;
    }
    return line.startsWith(this.fence.indent) ? line.slice(this.fence.indent.length) : line;
  }
}

function withoutLinks(markdown: string): string {
  return markdown.replace(LINK_START, (mark, kept?: string) => {
    if (!kept) return `\\${mark}`;
    // In a table, a bar ends the cell even inside a code span.
    return kept.includes('|') && /\]\(|:\/\/|www\./i.test(kept) ? escaped(kept.slice(1, -1)) : kept;
  });
}
