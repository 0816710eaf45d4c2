import { termsOf } from '../indexing/terms';
import type { Turn } from '../sessions/session';
import { isBalanced, paragraphsOf } from './sentences';

/** A longer prompt is a plan or a paste, whose "always" and "never" speak of the product. */
const MAX_PROMPT_CHARS = 1200;
const MAX_RULE_CHARS = 240;
const MIN_SHARED_TERMS = 0.6;

const OPENER =
  /^(?:(?:also|and|but|oh|ok(?:ay)?|no|nope|wait|yes|btw|please|pls|just|again|note|important|one more thing)\b[ ,:!-]*)+/i;
/** These say by themselves that they are meant to last. */
const LASTING = [
  /^(?:(?:you|we) (?:should|must|need to|have to) |we |make sure (?:to|you) )?(?:always|never) (?!mind)[a-z]+(?<!ed|[^s]s) /i,
  /\b(?:from now on|going forward|as a rule)\b/i,
  /^(?:in (?:the )?future|next time|(?:every time|whenever) you|remember(?: to|:))\b/i,
  /^(?:ask|check with|confirm with|tell|warn)(?: me)?(?: first)? before /i,
  /^(?:don['’]?t|do not) .*\b(?:ever|unless I|until I|without (?:asking|telling|checking|my))\b/i,
  /^we (?:use|keep) .* (?:because|instead of|rather than|so that|on purpose|to (?:avoid|not|keep))\b/i,
  /^(?:don['’]?t|do not) use .*[,;] use /i,
  /^I (?:always |generally |usually )?prefer (?!(?:option|the (?:first|second|last))\b)/i,
];
/** The same for a clause, which is the rule without what comes before it. */
const LASTING_CLAUSES = [
  /(?<!\bif )\b(?:you|agents?|claude|codex|gemini|copilot|cursor) (?:should|must)(?:n['’]t| not)? (?:always|never|ever|ask|only)\b/i,
  /(?<=^|, )we (?:don['’]?t|do not|never) (?!(?:\w+ )?(?:have|need|know|get|see)\b)[a-z]+ /i,
];
/** These may be about one task alone, so they count once they have been said in two sessions. */
const CORRECTION =
  /^(?:don['’]?t|do not|stop \w+ing|no need to|avoid|use .* (?:instead|not)|only use|you should(?: not|n['’]t))\b/i;
const NEGATIVE = /\b(?:never|not|\w+n['’]?t|stop|avoid|no need)\b/i;
/** Without what it points at, such a sentence is no rule. */
const POINTING = /\b(?:this|that|these|those|it|them)\W*$|\b(?:this time|for now|right now|yet)\b|[?:]$/i;
const CUE_TERMS = new Set(
  termsOf(
    'always never not no please stop avoid need now going forward future next time remember make sure prefer ever',
  ),
);

export interface StatedRule {
  /** The part of the sentence that is the rule. */
  text: string;
  sentence: string;
  isLasting: boolean;
  turnKey: string;
  timeMs: number;
}

/** What the user told the agent to do or to leave, in words that could hold for other tasks. */
export function rulesIn(turns: Turn[]): StatedRule[] {
  return turns.flatMap(({ kind, text: prompt, key: turnKey, timeMs }) => {
    if (kind !== 'prompt' || prompt.length > MAX_PROMPT_CHARS) return [];
    return paragraphsOf(prompt.replace(/([.!?]) +(?=[a-z(])/g, '$1\n'))
      .flatMap(({ sentences }) => sentences)
      .filter(
        (text) =>
          text.length <= MAX_RULE_CHARS && isBalanced(text) && !POINTING.test(text) && subjectOf(text).length > 0,
      )
      .flatMap((sentence) => {
        const bare = sentence.replace(/^\((.*)\)$/, '$1').replace(OPENER, '');
        const from = LASTING.some((cue) => cue.test(bare))
          ? 0
          : LASTING_CLAUSES.map((cue) => bare.search(cue)).find((at) => at >= 0);
        const isLasting = from !== undefined;
        return isLasting || CORRECTION.test(bare)
          ? { text: bare.slice(from), sentence, isLasting, turnKey, timeMs }
          : [];
      });
  });
}

/** Each rule with every time that it was said, the latest first. One that was turned round since counts only from then. */
export function mergeRules<Stated extends StatedRule & { sessionId: string }>(stated: Stated[]): Stated[][] {
  const groups: { subject: string[]; isClosed: boolean; members: Stated[] }[] = [];
  for (const rule of stated.toSorted((a, b) => b.timeMs - a.timeMs)) {
    const subject = subjectOf(rule.text);
    const group = groups.find(
      (other) =>
        subject.filter((term) => other.subject.includes(term)).length >=
        MIN_SHARED_TERMS * Math.max(subject.length, other.subject.length),
    );
    if (!group) groups.push({ subject, isClosed: false, members: [rule] });
    else if (NEGATIVE.test(rule.text) !== NEGATIVE.test(group.members[0].text)) group.isClosed = true;
    else if (!group.isClosed) group.members.push(rule);
  }
  const sessionsOf = (members: Stated[]): number => new Set(members.map(({ sessionId }) => sessionId)).size;
  return groups
    .map(({ members }) => members)
    .filter((members) => members.some(({ isLasting }) => isLasting) || sessionsOf(members) > 1)
    .sort((a, b) => sessionsOf(b) - sessionsOf(a));
}

function subjectOf(text: string): string[] {
  return [...new Set(termsOf(text.replace(OPENER, '').replace(/\bdont\b/i, '')))].filter(
    (term) => !CUE_TERMS.has(term),
  );
}
