import { MIN_GOAL_CHARS } from '../sessions/session';
import type { Context } from './context';
import type { Corpus, CorpusSession } from '../indexing/corpus';
import { CHUNK_FLAGS } from '../indexing/segment';
import { Packer } from '../packing/packer';
import type { Frame } from '../packing/render';
import { Selection } from '../packing/selection';
import { allowedChunks } from '../ranking/allowed';
import { qualityOf } from '../ranking/quality';
import type { SessionFilter } from '../sessions/sessionInfo';
import type { CountTokens } from '../text/tokens';
import { describeDrop, describeItem, tooSmallWarning } from './describe';

const MAX_DROPS_LISTED = 30;
const OFFERED_PER_TOKEN = 1 / 10;
/** Shorter than this, a prompt is a bare command or a "yes". */
const MIN_TELLING_CHARS = 8;
/** How things stand is told in a few passages, whatever the budget. */
const MIN_WEIGHT_AT_END = 0.24;
/** A reply this short only announces the next step. */
const ASIDE_CHARS = 70;
const LASTING_WEIGHT = 0.9;

const STATES_GOAL = 'It states the goal.';

interface OverviewRequest {
  filter: SessionFilter;
  /** `end` spends the budget on how things stand; `whole` spreads it from start to finish. */
  focus: 'whole' | 'end';
  budget: number;
  countTokens: CountTokens;
  /** The caller states the goal itself. */
  omitsGoal?: boolean;
  stalenessOf?: Frame['stalenessOf'];
  pinned?: number[];
  excluded?: number[];
}

interface Weighed {
  chunk: number;
  weight: number;
  reason: string;
}

/** What happened, in order, with no question to rank by: what was asked and concluded first, the details if they fit. */
export function overview(
  corpus: Corpus,
  { filter, focus, budget, countTokens, omitsGoal, pinned = [], excluded, stalenessOf }: OverviewRequest,
): Context {
  const allowed = allowedChunks(corpus, filter);
  const weighed = corpus.sessions
    .flatMap((session) =>
      weigh(
        corpus,
        corpus.chunksOf(session).filter((chunk) => allowed?.[chunk] !== 0),
        focus,
      ),
    )
    .filter(({ weight }) => focus === 'whole' || weight >= MIN_WEIGHT_AT_END)
    .filter(({ reason }) => !omitsGoal || reason !== STATES_GOAL)
    .sort((a, b) => b.weight - a.weight || b.chunk - a.chunk)
    .slice(0, Math.max(MAX_DROPS_LISTED, budget * OFFERED_PER_TOKEN));
  const byChunk = new Map(weighed.map((entry) => [entry.chunk, entry]));
  const scoreOf = (chunk: number): number => Math.round(Math.min(1, byChunk.get(chunk)?.weight ?? 1) * 1000) / 1000;
  const packer = new Packer(budget, countTokens, { namesProject: corpus.projectCount > 1, stalenessOf });
  const selection = new Selection(corpus, packer, new Set(excluded), true);
  for (const chunk of [...pinned, ...byChunk.keys()]) selection.offer(chunk);
  const { text, tokens, entries } = packer.finish({ sessionOrder: 'oldest-first' });
  const warning =
    weighed.length > 0
      ? tooSmallWarning(corpus, packer, weighed[0].chunk)
      : 'Nothing in memory is from that time. Try a longer period, or all projects.';
  return {
    text,
    tokens,
    budget,
    semantic: false,
    quality: qualityOf(weighed.length > 0 ? 1 : 0),
    facts: [],
    items: entries.map((entry) => {
      const summary = byChunk.get(entry.passage.chunk)?.reason ?? 'You pinned it.';
      return describeItem(entry, packer, scoreOf(entry.passage.chunk), { summary, words: [], boosts: [] });
    }),
    dropped: [...selection.drops]
      .slice(0, MAX_DROPS_LISTED)
      .map(([chunk, drop]) => describeDrop(corpus, packer, chunk, drop, scoreOf(chunk))),
    warnings: entries.length > 0 ? [] : [warning],
    leads: [],
    chain: [],
    chains: [],
  };
}

/** The chat in which the question is being asked is the latest of all, but has no answer in it yet. */
export function latestSession(corpus: Corpus, filter: SessionFilter): CorpusSession | undefined {
  const allowed = allowedChunks(corpus, filter);
  const isAllowed = (chunk: number): boolean => allowed?.[chunk] !== 0;
  const sessions = corpus.sessions
    .filter((session) => (!session.info.parentId || filter.actor) && corpus.chunksOf(session).some(isAllowed))
    .sort((a, b) => b.info.endedAtMs - a.info.endedAtMs);
  return (
    sessions.find((session) => corpus.chunksOf(session).some((chunk) => corpus.kindOf(chunk) !== 'prompt')) ??
    sessions.at(0)
  );
}

function weigh(corpus: Corpus, chunks: number[], focus: OverviewRequest['focus']): Weighed[] {
  const goal = chunks.find((chunk) => corpus.kindOf(chunk) === 'prompt' && corpus.charsOf(chunk) >= MIN_GOAL_CHARS);
  const lastExchange = corpus.byExchange.groupOf[chunks[chunks.length - 1]];
  const ending = chunks.findLast((chunk) => corpus.kindOf(chunk) === 'reply' && corpus.opensTurn(chunk));
  let depth = 0;
  return chunks.map((chunk, at) => {
    depth = corpus.opensTurn(chunk) ? 0 : depth + 1;
    const [base, reason] =
      chunk === goal
        ? [1.2, STATES_GOAL]
        : chunk === ending
          ? [1.1, 'It is the last reply.']
          : importanceOf(corpus, chunk);
    const exchangesAgo = Math.max(0, lastExchange - corpus.byExchange.groupOf[chunk]);
    // What was asked and concluded stays of interest for a while; the steps between, only until the next ones.
    const recency = base >= LASTING_WEIGHT ? 0.3 + 0.7 * 0.7 ** exchangesAgo : 0.93 ** (chunks.length - 1 - at);
    const freshness = focus === 'end' && chunk !== goal ? recency : 1;
    const share = corpus.sessionOf(chunk).info.parentId ? 0.3 : 1;
    const brevity = Math.min(1, 600 / corpus.charsOf(chunk));
    return { chunk, reason, weight: base * freshness * share * brevity * 0.85 ** depth };
  });
}

function importanceOf(corpus: Corpus, chunk: number): [number, string] {
  const kind = corpus.kindOf(chunk);
  const flags = corpus.flags[chunk];
  if (kind === 'prompt') return [corpus.charsOf(chunk) < MIN_TELLING_CHARS ? 0.3 : 0.95, 'It was asked.'];
  if (flags & CHUNK_FLAGS.conclusion) return [0.9, 'It concludes an answer.'];
  if (flags & CHUNK_FLAGS.failed) return [0.45, 'It failed.'];
  if (kind === 'reply') return [corpus.charsOf(chunk) > ASIDE_CHARS ? 0.5 : 0.25, 'It was said along the way.'];
  return kind === 'edit' || kind === 'command' ? [0.35, 'It was done along the way.'] : [0.15, 'It is a detail.'];
}
