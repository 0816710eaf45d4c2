const ANNOUNCES =
  /\b(?:I['’]ll|I will|we['’]ll|we will|let me|let['’]s|going to|plan to|(?:I|we) (?:could|might|would)|I propose|I suggest|shall I|should I)\b/i;
const SENTENCE_END = /(?<=[.!?])\s|\n/;
const REACH_CHARS = 300;
const DENIES = /\b(?:never|not|no|none|nor|without|avoid\w*|stop\w*|cannot|instead|rather|only)\b|n['’]t\b/i;
const ENDS_DENYING = /(?:\b(?:never|not|avoid)|n['’]t)(?: ever)?[\s*`_]+$/i;
/** "Can we…?" and "why not…?" ask for something to be done, and are left out. */
const WONDERS = /^\W*(?:should|shall|would|is|are|do|does|what|how|which|when)\b/i;

/** A quotation within its sentence, whose other words can change what it means. These cues are English. */
export interface Setting {
  before: string;
  quote: string;
  after: string;
}

export function settingOf(body: string, quote: string): Setting {
  const at = body.indexOf(quote);
  if (at < 0) return { before: '', quote, after: '' };
  const end = at + quote.length;
  const before = body.slice(Math.max(0, at - REACH_CHARS), at).split(SENTENCE_END);
  const after = /[.!?]$/.test(quote) ? [''] : body.slice(end, end + REACH_CHARS).split(SENTENCE_END);
  return { before: before.at(-1) ?? '', quote, after: after[0] };
}

export function isAnnouncement({ before, quote }: Setting): boolean {
  return ANNOUNCES.test(before + quote);
}

export function isOpenQuestion({ before, quote, after }: Setting): boolean {
  const sentence = before + quote + after;
  return WONDERS.test(sentence) && sentence.endsWith('?') && !SENTENCE_END.test(quote);
}

/** "Never push to main", quoted from its second word for a statement that denies nothing. */
export function isReversed(statement: string, { before }: Setting): boolean {
  return ENDS_DENYING.test(before) && !DENIES.test(statement);
}
