import { tellingTermsOf } from '../learning/matching';
import { withoutOwnOutput } from '../text/ownOutput';

const MIN_TERMS = 3;
/** A longer prompt brings its own material: a plan, a log or a review. */
const MAX_CHARS = 400;
const LEADING_BLOCK = /^<([a-z][\w:-]{0,40})(?: [^<>\n]{0,300})?>[^]*?<\/\1>\s*/i;
/** Claude Code's, around text that is the person's own. */
const PASTE_TAG = /<\/?pasted_content(?: [^<>\n]{0,100})?>/g;
const ASKS_ABOUT_PAST =
  /(?:^|[.,:;!?] )(?:(?:did|had|have|didn['’]t) (?:we|I)|(?:wh\w+|how)(?: \w+){0,3} (?:did|didn['’]t|was|were)|remind me|(?:do you )?remember (?:wh|how))\b|\blast (?:time|week|month)\b/i;
const REPORTS_FAULT = /\b(?:wrong|broken?|crash\w*|fail\w*|errors?|bug|flaky)\b/i;
/** What such words point at is in the conversation, not in memory. */
const CONTINUES =
  /\b(?:this|these|those|here|above|also|too|just now|(?<!can |could |do )you|option [a-d\d]|I (?:think|meant?|feel|guess|like|agree))\b|^(?:ok(?:ay)?|yes|yeah|no|hmm*|ah|oh|and|but|so|now|wait|then|that|it|they|question)\b|^\W*\d|, (?:right|or)\?/i;
/** What could be was never the case, so memory has no record of it. */
const SUPPOSES = /^(?:what )?if\b|\b(?:would|could)\b/i;
const ORDERS =
  /\b(?:(?:can|could|would|will|should) (?:you|we)|please|let['’]s|we (?:should|need to)|I(?: want|['’]d like))\b|^(?:add|ask|give|build|change|check\w*|commit|create|delete|do(?! (?:we|I|you))|don['’]t|explain|find|fix|implement|look|make|merge|move|open|push|read|refactor|remove|rename|review|run|show|take|try|update|use|write)\b/i;
const SECOND_SENTENCE = /[.?!] +\S|\n/;

/** The chance that memory must have of holding the answer. */
const SURE = { fairly: 0.47, very: 0.85 };

interface Question {
  text: string;
  /** As a session's first prompt, and as a later one, whose answer is most often in the session itself. */
  leastChance: { first: number; later: number };
}

/** What the person typed, if it could be a question to memory. */
export function questionIn(prompt: string): Question | undefined {
  let text = withoutOwnOutput(prompt).replace(PASTE_TAG, '').trim();
  while (LEADING_BLOCK.test(text)) text = text.replace(LEADING_BLOCK, '');
  text = text.replace(/^"([^"]*)"$/, '$1');
  if (text.length > MAX_CHARS || /^[/!<]/.test(text) || tellingTermsOf(text).length < MIN_TERMS) return undefined;
  const needing = (first: number, later: number): Question => ({ text, leastChance: { first, later } });
  const continues = CONTINUES.test(text);
  if (ASKS_ABOUT_PAST.test(text)) return needing(SURE.fairly, continues ? Infinity : SURE.fairly);
  if (continues) return undefined;
  const isWork = [ORDERS, SUPPOSES, SECOND_SENTENCE].some((cue) => cue.test(text));
  // Some earlier task resembles almost any task, and helps with few. A fault that was met before is the exception.
  if (isWork && !REPORTS_FAULT.test(text)) return undefined;
  return needing(isWork ? SURE.very : SURE.fairly, Infinity);
}
