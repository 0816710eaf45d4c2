import type { Context, StepRole } from '../answers/context';
import { describeDrop, describeItem } from '../answers/describe';
import { problemBefore } from '../chains/landmarks';
import type { Corpus } from '../indexing/corpus';
import { termsOf } from '../indexing/terms';
import { Packer } from '../packing/packer';
import { Selection } from '../packing/selection';
import { qualityOf } from '../ranking/quality';
import type { CountTokens } from '../text/tokens';
import { otherChangesTo, type Attribution, type Target } from './attribute';
import { keyOf } from './lineKeys';
import type { Writing } from './writings';
import { factBlockOf } from '../facts/factBlock';
import type { FactItem } from '../facts/factItem';

const LONG_EDIT_CHARS = 1000;
/** A request this short may be a "yes, do that", whose reason the agent gave before it. */
const ASSENT_CHARS = 80;
const MAX_OTHER_EDITS = 3;
const MAX_READ_REPLIES = 16;
const MAX_SCANNED_CHUNKS = 600;

const SUMMARIES: Partial<Record<StepRole, string>> = {
  problem: 'It is what was asked.',
  cause: 'The agent said this before the edit.',
  remedy: 'It is the edit.',
  outcome: 'The agent said this of its work.',
  next: 'It changed these lines later.',
};

export interface Step {
  chunk: number | undefined;
  role: StepRole;
}

interface Telling {
  facts: FactItem[];
  /** The most needed first. */
  steps: Step[];
  /** The line that opens the text. */
  verdict: string;
  chance: number;
  budget: number;
  countTokens: CountTokens;
}

/** The whole story of the main edit, then the request and the edit of each other one, then their reasons. */
export function storyOf(corpus: Corpus, writings: Writing[], target: Target, found: Attribution[]): Step[] {
  const [main, ...others] = found;
  const codeOf = ({ lines }: Attribution): string[] => lines.map((line) => target.lines[line]);
  const rest = [
    ...others.map((one) => ({ writing: one.writing, code: codeOf(one) })),
    ...otherChangesTo(writings, target, main)
      .reverse()
      .map((writing) => ({ writing, code: codeOf(main) })),
  ]
    // A session's own drafts of the lines are no news.
    .filter(({ writing }, at, all) => all.findIndex((other) => other.writing.session === writing.session) === at)
    .filter(({ writing }) => writing.session !== main.writing.session || found.some((one) => one.writing === writing))
    .slice(0, MAX_OTHER_EDITS)
    .map(({ writing, code }) =>
      stepsAround(corpus, writing, code).map(({ chunk, role }): Step => ({
        chunk,
        role: role === 'remedy' && writing.timeMs > main.writing.timeMs ? 'next' : role,
      })),
    );
  const [problem, cause, edit, outcome] = stepsAround(corpus, main.writing, codeOf(main));
  // The reader has the code before them, so a long edit is the first thing to do without.
  const isLong = corpus.charsOf(edit.chunk ?? 0) > LONG_EDIT_CHARS;
  const [sooner, later] = isLong ? [outcome, edit] : [edit, outcome];
  return [
    problem,
    cause,
    sooner,
    ...rest.flatMap((steps) => [steps[0], steps[2]]),
    later,
    ...rest.map((steps) => steps[1]),
  ];
}

/** What was asked, what the agent said before the edit, the edit, and what it said at the end. `code` is the lines in question. */
function stepsAround(corpus: Corpus, writing: Writing, code: string[]): Step[] {
  const { chunks } = writing;
  const edit =
    chunks.find((chunk) => code.some((line) => keyOf(corpus.passageOf(chunk).text).includes(keyOf(line)))) ?? chunks[0];
  const problem = problemBefore(corpus, edit);
  const subject = new Set(termsOf([...code, writing.paths[0]?.split('/').at(-1)].join(' ')));
  const bestOf = (replies: number[]): number | undefined => {
    const worthOf = (chunk: number, place: number): number =>
      new Set(termsOf(corpus.passageOf(chunk).text).filter((term) => subject.has(term))).size +
      2 * Number(corpus.hasFlag(chunk, 'givesReason')) -
      place / 2;
    const worths = replies.slice(0, MAX_READ_REPLIES).map(worthOf);
    return replies.at(worths.indexOf(Math.max(...worths)));
  };
  const isReply = (chunk: number): boolean => corpus.kindOf(chunk) === 'reply';
  const isOfSession = (chunk: number): boolean => corpus.bySession.groupOf[chunk] === corpus.bySession.groupOf[edit];
  const { groupOf } = corpus.byExchange;
  const isProposal = (chunk: number): boolean =>
    problem !== undefined &&
    corpus.charsOf(problem) < ASSENT_CHARS &&
    groupOf[chunk] === groupOf[problem] - 1 &&
    corpus.hasFlag(chunk, 'conclusion');
  const replies = reach(edit, -1).filter(
    (chunk) => isOfSession(chunk) && isReply(chunk) && (chunk > (problem ?? -1) || isProposal(chunk)),
  );
  const telling = replies.filter((chunk) => !corpus.hasFlag(chunk, 'narration'));
  const before = telling.length > 0 ? telling : replies;
  const after = reach(edit, 1).filter(
    (chunk) => groupOf[chunk] === groupOf[edit] && corpus.hasFlag(chunk, 'conclusion'),
  );
  return [
    { chunk: problem, role: 'problem' },
    { chunk: bestOf(before), role: 'cause' },
    { chunk: edit, role: 'remedy' },
    { chunk: bestOf(after), role: 'outcome' },
  ];
}

export function tellOrigin(
  corpus: Corpus,
  { steps, verdict, chance, budget, countTokens, facts: known }: Telling,
): Context {
  // The story is the evidence, so the facts get half of the room at most.
  const { facts, text: factText } = factBlockOf(known, { budget: budget / 2, countTokens, before: verdict });
  const packer = new Packer(budget, countTokens, { namesProject: false, caveat: verdict, facts: factText });
  const selection = new Selection(corpus, packer, new Set(), false);
  const roles = new Map(
    steps.toReversed().flatMap(({ chunk, role }) => (chunk === undefined ? [] : [[chunk, role] as const])),
  );
  const inOrder = [...roles.keys()].sort((a, b) => corpus.timeMs[a] - corpus.timeMs[b] || a - b);
  for (const { chunk } of budget > 0 ? steps : [])
    if (chunk !== undefined) selection.offer(chunk, inOrder.indexOf(chunk));
  const { text, tokens, entries } = packer.finish();
  const items = entries.map((entry) => {
    const role = roles.get(entry.passage.chunk) ?? 'detail';
    return describeItem(
      entry,
      packer,
      chance,
      { summary: SUMMARIES[role] ?? 'It worked on this file.', words: [], boosts: [] },
      role,
    );
  });
  return {
    ...{
      text,
      tokens,
      budget,
      facts,
      items,
      semantic: false,
      quality: qualityOf(chance),
      warnings: [],
      leads: [],
      chains: [],
    },
    dropped: [...selection.drops].map(([chunk, drop]) => describeDrop(corpus, packer, chunk, drop, chance)),
    chain: items.map(({ id, sessionId, agent, step, tokens: size }) => ({
      id,
      sessionId,
      agent,
      step,
      tokens: size,
      via: 'next',
      count: 1,
    })),
  };
}

function reach(from: number, step: 1 | -1): number[] {
  return Array.from({ length: MAX_SCANNED_CHUNKS }, (_, at) => from + step * (at + 1));
}
