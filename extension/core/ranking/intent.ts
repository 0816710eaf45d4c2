import { termsOf } from '../indexing/terms';
import { findTimeReference, type TimeReference } from '../time/timeWords';

/** What a question asks for besides its words. */
export interface Intent {
  /** The question without the time words that memory would not hold, such as "yesterday". */
  subject: string;
  /** It speaks of "I", so the answer is likely in something that the user typed. */
  asksForOwnWords: boolean;
  phrases: string[];
  /** It asks what happened, lately or in a period, and names no subject. */
  asksForOverview: boolean;
  time?: TimeReference;
}

const FIRST_PERSON = /\b(?:(?:did|was|had|have) I|I (?!can\b|should\b|do\b)[a-z]+|my)\b/i;
/** "How do I …" and "what should I …" ask for advice, whoever gave it. */
const ASKS_FOR_ADVICE = /\b(?:do|can|could|should|would) I\b/i;

const LATEST_WORK =
  /\b(?:le(?:ave|ft) off|where (?:was I|were we)|(?:last|latest|previous) (?:session|chat|time)|(?:was I|were we) (?:doing|working on))\b/i;
/** Words that ask for an account and say nothing of its subject. */
const OVERVIEW_TERMS = new Set(
  termsOf(
    'leave left off last latest previous session chat time work done happen happened get got pick up continue remind tell summarise summarize summary recap show please just again',
  ),
);

export async function readIntent(question: string, nowMs: number): Promise<Intent> {
  const unquoted = question.replace(/["“][^"“”]*["”]/g, (quoted) => ' '.repeat(quoted.length));
  const time = await findTimeReference(unquoted, nowMs);
  const subject = time?.isRelative
    ? question.slice(0, time.index) + question.slice(time.index + time.text.length)
    : question;
  return {
    subject,
    asksForOwnWords: FIRST_PERSON.test(unquoted) && !ASKS_FOR_ADVICE.test(unquoted),
    phrases: Array.from(question.matchAll(/["“]([^"“”]{2,})["”]/g), ([, phrase]) => phrase.trim()).filter(Boolean),
    time,
    asksForOverview:
      (time !== undefined || LATEST_WORK.test(unquoted)) &&
      termsOf(question.replace(time?.text ?? '', '')).every((term) => OVERVIEW_TERMS.has(term)),
  };
}
