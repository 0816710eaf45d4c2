import { matchAt, type Span } from './scanner';

export const REDACTED = '[REDACTED]';

/** A value is judged by its beginning, so that turning one down takes bounded time. */
const JUDGED_CHARS = 128;

export interface Value {
  /** The beginning of the value, without quotes. */
  head: string;
  isQuoted: boolean;
  /** A few characters after the value and its closing quote. */
  after: string;
  /** Finds the whole value, however long. Call it only for a value that will be redacted. */
  span(): Span;
}

const OPENING_QUOTE = /(?:[bruf@LN](?=["']))?(\\{0,7})("""|'''|["'`“‘「『«„])/y;
const CLOSING_QUOTES: Record<string, string> = { '“': '”', '‘': '’', '「': '」', '『': '』', '«': '»', '„': '“' };
/** What follows a quote that ends a string, as in `"password=" + value`. */
const AFTER_STRING = /\s|\\+n|[,;:)\]}+.>]{1,4}(?:[\s"'`]|\\n|$)|[+,][\w.]{1,40}(?:[+,]["']|\))/y;
/** Scripts that put no space after a value, their punctuation, and dashes. */
const UNSPACED_TEXT =
  /[\u060c\u061b\u061f\u0964\u0e00-\u0eff\u2013\u2014\u201d\u3000-\u9fff\uac00-\ud7af\uff01-\uff0f\uff1a-\uff20]/;
const BARE_END = new RegExp(
  [/\s|\\{1,7}[nrt"']|["'`](?![A-Za-z0-9])|[;&,](?=["']|[\w.-]{1,40}(?: \w{1,20})?[=:])|&&|<\/|\]\]>/, UNSPACED_TEXT]
    .map((pattern) => pattern.source)
    .join('|'),
  'g',
);
const TRAILING_PUNCTUATION = /(?:(?<!\[REDACTED)\]|\*\*|[,;.:)}\\]){1,8}$/;

/** Reads the quoted or bare value that starts at `at`. */
function readValue(text: string, at: number): Value | undefined {
  const opening = matchAt(OPENING_QUOTE, text, at);
  if (!opening) return readBare(text, at);
  const start = at + opening[0].length;
  const quote = CLOSING_QUOTES[opening[2]] ?? opening[2];
  const escapes = opening[1].length;
  if (matchAt(AFTER_STRING, text, start)) return undefined;

  const headEnd = findClosingQuote(text, start, start + JUDGED_CHARS, quote, escapes);
  if (headEnd === start) return undefined;
  const afterAt = headEnd + escapes + quote.length;
  return {
    head: text.slice(start, headEnd),
    isQuoted: true,
    after: text.slice(afterAt, afterAt + 8),
    span: () => ({ start, end: findClosingQuote(text, start, text.length, quote, escapes) }),
  };
}

function readBare(text: string, start: number): Value | undefined {
  const window = text.slice(start, start + JUDGED_CHARS);
  const length = window.search(BARE_END);
  const head = length < 0 ? window : window.slice(0, length);
  const trimmed = trimPunctuation(head);
  if (trimmed === '') return undefined;
  const headEnd = start + trimmed.length;
  const span = (): Span => {
    if (head.length < JUDGED_CHARS / 2) return { start, end: headEnd };
    const end = matchAt(BARE_END, text, start)?.index ?? text.length;
    return { start, end: start + trimPunctuation(text.slice(start, end)).length };
  };
  return { head: trimmed, isQuoted: false, after: text.slice(headEnd, headEnd + 8), span };
}

function trimPunctuation(value: string): string {
  return value.slice(0, value.length - (TRAILING_PUNCTUATION.exec(value.slice(-24))?.[0].length ?? 0));
}

/** `escapes` counts the backslashes before the opening quote: one inside JSON, three inside JSON in JSON. */
function findClosingQuote(text: string, start: number, limit: number, quote: string, escapes: number): number {
  const end = Math.min(limit, text.length);
  let backslashes = 0;
  for (let index = start; index < end; index++) {
    const character = text[index];
    if (character === '\n') return index;
    if (character === quote[0] && text.startsWith(quote, index)) {
      if (backslashes < escapes) return index - backslashes;
      if (backslashes % (2 * escapes + 2) === escapes) return index - escapes;
    }
    backslashes = character === '\\' ? backslashes + 1 : 0;
  }
  return end;
}

const NOT_A_LITERAL = new RegExp(
  [
    // Variables and templates.
    /^\\*(?:\$[{(]|\{\{|#\{|\{%|<%|<\?|<<[<A-Z\\"'-]|%\(|%\{)/,
    /^\\*\$(?:\d|[A-Z_][A-Z\d_]*|[a-z_][A-Za-z_]*|env:\w+)(?:$|[/:[]|->|\.[a-z])/,
    /^(?:%\w+%|%[+#]?[a-z]|\{[\w.[\]()'"]*\}?|:[a-z_]+)(?:\\n)?$/,
    /^(?:<[A-Za-z][\w .:/|-]*>?|\[[A-Za-z .-]*\]?)$/,
    // Paths and addresses. Credentials inside an address are another rule's.
    /^(?:~|\.\.?)\/|^[A-Za-z]:[\\/]|^\/[a-z.][a-z\d_.-]+\/[\w.-]+(?:\/[\w./-]*)?$|^\/(?:Users|home|tmp|root|app|work)\b/,
    /^[a-z][a-z\d+]{1,20}:\/\/|^arn:|^-----BEGIN/,
    /^[\w./-]+\.(?:json|pem|key|txt|ya?ml|env|p12|crt|[jt]sx?|go|py|rs|md)(?::\d+)*$/,
    // Masks and elisions.
    /^[^\p{L}\p{N}]*$|^(?:[A-Za-z]{1,8}[_-]){0,3}(?:[xX]{3,}|\*{3,}|\.{3}|…)[xX*._-]*$/u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'u',
);
const PLACEHOLDER_WORD =
  /^(?:[a-z]{1,8}[_-]){0,2}(?:your|example|placeholder|dummy|fake|sample|redacted|insert|replace)(?:[_ -][a-z_ -]*)?$|^your[a-z]+$|^[a-z_-]+[_-]here$/i;
const KEYWORD =
  /^(?:null|nil|none|undefined|true|false|yes|no|on|off|n\/a|todo|tbd|empty|unset|hidden|masked|required|optional|missing|invalid|include|omit|same-origin|inherit|read|write)$/i;

/** True for what stands in for a secret: a variable, a template, a path, a mask or a sample value. */
export function isPlaceholder(value: string): boolean {
  return NOT_A_LITERAL.test(value) || PLACEHOLDER_WORD.test(value) || KEYWORD.test(value);
}

const EXPRESSION =
  /^[&*!@(]{0,2}(?:[A-Za-z_$][\w$]*(?:\??\.|::|->))*[A-Za-z_$][A-Za-z_$]*(?:\d{1,3}[A-Za-z_]*)?(?:[(<[{]|\?\.)|^[&*!]?[A-Za-z_$][A-Za-z_$]*\d?(?:(?:\.|::|->)[A-Za-z_$][A-Za-z_$]*(?:\d{1,3}[A-Za-z_]*)?)+[!?]?$|^[&*!]{1,2}[A-Za-z_]+$|^[([{](?!REDACTED)/;

/** True for a call, a member access, a generic type or a collection. */
export function isExpression(bareValue: string): boolean {
  return EXPRESSION.test(bareValue);
}

const COMMON_WORD =
  /\b(?:an?|the|this|that|is|are|was|be|to|of|for|in|on|or|and|if|not|no|with|from|must|should|your|please|enter|password|token|secret|key)\b/i;

/** Tells a label or a message from a passphrase. */
export function isSentence(value: string): boolean {
  return value.includes(' ') && COMMON_WORD.test(value);
}

/** True for letters mixed with digits, unless they spell a name such as `sha256Digest` or `o200k_base`. */
export function mixesLettersAndDigits(value: string): boolean {
  if (!/\d/.test(value) || !/[A-Za-z]/.test(value)) return false;
  return !/^[A-Za-z_.-]*\d{1,4}k?(?:[A-Z_.-][A-Za-z_.-]{3,})$/.test(value);
}

/** Redacts the value at `at` unless it is a placeholder or `isSecret` turns it down. */
export function secretAt(text: string, at: number, isSecret: (value: Value) => boolean): Span[] | undefined {
  const value = readValue(text, at);
  return value && isSecret(value) && !isPlaceholder(value.head) ? [value.span()] : undefined;
}
