import { termsOf } from '../indexing/terms';
import { findTimeReference, type TimeReference } from '../time/timeWords';

/** What a question asks for besides its words. */
export interface Intent {
  /** The question without the time words that memory would not hold, such as "yesterday". */
  subject: string;
  /** It speaks of "I", so the answer is likely in something that the user typed. */
  asksForOwnWords: boolean;
  /** The kinds of answer that its form asks for. */
  asksFor: Record<keyof typeof CUES, boolean>;
  /** It is a "yes", a "go on" or a bare number, such as a reply to an agent. */
  namesNothing: boolean;
  phrases: string[];
  /** It asks what happened, lately or in a period, and names no subject. */
  asksForOverview: boolean;
  time?: TimeReference;
}

const FIRST_PERSON = /\b(?:(?:did|was|had|have) I|I (?!can\b|should\b|do\b)[a-z]+|my)\b/i;
/** "How do I …" and "what should I …" ask for advice, whoever gave it. */
const ASKS_FOR_ADVICE = /\b(?:do|can|could|should|would) I\b/i;

const CUES = {
  instruction: /\b(?:I|my)\b.{0,80}\b(?:say|said|tell|told|ask(?:ed)?|want(?:ed)?|prefer(?:red)?)\b/i,
  reason: /\b(?:why|reasons?|caused?)\b/i,
  fix: /\b(?:fix(?:ed)?|(?:re)?solved?|bugs?|wrong|broken?|crash\w*|fail\w*)\b/i,
  procedure: /\b(?:command|how (?:do|to|can)|run)\b/i,
  output: /\b(?:errors?|fail\w*|warn\w*|messages?|output|print\w*|exception)\b/i,
  /** A question in the present tense throughout wants how things stand now. */
  present:
    /^(?![^]*\b(?:did|was|were|had|why|once|used to|originally)\b)[^]*(?:\b(?:is|are|do|does|currently|still)\b|\b(?:what|where)['’]s)/i,
};

const SMALL_TALK = new Set(
  termsOf(
    'yes yeah yep no nope ok okay sure fine good great thanks thank please go ahead continue proceed next try again now done both all option',
  ),
);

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
    asksFor: Object.fromEntries(
      Object.entries(CUES).map(([name, cue]) => [name, cue.test(unquoted)]),
    ) as Intent['asksFor'],
    namesNothing: termsOf(subject).every((term) => SMALL_TALK.has(term) || /^(?:\d{1,2}|[a-z])$/.test(term)),
    phrases: Array.from(question.matchAll(/["“]([^"“”]{2,})["”]/g), ([, phrase]) => phrase.trim()).filter(Boolean),
    time,
    asksForOverview:
      (time !== undefined || LATEST_WORK.test(unquoted)) &&
      termsOf(question.replace(time?.text ?? '', '')).every((term) => OVERVIEW_TERMS.has(term)),
  };
}
