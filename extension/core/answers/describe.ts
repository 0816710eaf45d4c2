import type { ChainNode, ChainSummary, ContextItem, DroppedItem, StepRole, Why } from './context';
import type { Chain } from '../chains/findChains';
import type { Corpus } from '../indexing/corpus';
import { isoTime } from '../time/dates';
import type { Packer } from '../packing/packer';
import type { Entry } from '../packing/render';
import type { Drop } from '../packing/selection';
import { speakerOf } from '../sessions/session';
import { pathInProject } from '../sessions/touchedFiles';
import { plural, shorten } from '../text/shorten';

const PREVIEW_CHARS = 100;

export function describeItem(
  { passage, step, part, later, staleness }: Entry,
  packer: Packer,
  score: number,
  why: Why,
  role?: StepRole,
): ContextItem {
  const { id, session, turn, text, leadIn } = passage;
  return {
    id,
    sessionId: session.id,
    sessionTitle: session.title,
    project: session.project,
    source: session.source,
    agent: session.actor,
    speaker: speakerOf(turn.kind),
    kind: turn.kind,
    time: isoTime(turn.timeMs),
    tokens: packer.tokensOf(passage),
    score,
    text,
    step,
    role,
    leadIn,
    isFurther: part === 'further' || undefined,
    laterId: later?.id,
    staleness,
    files: turn.files?.map((file) => pathInProject(session, file)),
    why,
  };
}

export function describeDrop(corpus: Corpus, packer: Packer, chunk: number, drop: Drop, score: number): DroppedItem {
  const passage = corpus.passageOf(chunk);
  const tokens = packer.tokensOf(passage);
  const reason = drop.reason === 'over-budget' && tokens > packer.budget ? 'oversized' : drop.reason;
  const why = {
    oversized: `It takes ${plural(tokens, 'token')}, more than the whole budget.`,
    'over-budget': `Its ${plural(tokens, 'token')} did not fit in what better passages left.`,
    duplicate: `It repeats passage ${drop.twin?.id}.`,
    excluded: 'You excluded it.',
  }[reason];
  return { id: passage.id, tokens, reason, why, score, preview: shorten(passage.text, PREVIEW_CHARS) };
}

/** Runs of filler and of other agents' chunks are folded into one node each. */
export function describeChain(
  corpus: Corpus,
  packer: Packer,
  chain: Chain,
  entries: Entry[],
  drops: Map<number, Drop>,
): ChainNode[] {
  const steps = new Map(entries.map(({ passage, step }) => [passage.chunk, step]));
  const nodes: ChainNode[] = [];
  for (const node of chain.nodes) {
    const step = steps.get(node.chunk);
    const passed = step === undefined ? (node.passed ?? drops.get(node.chunk)?.reason ?? 'over-budget') : undefined;
    const isFolded = passed === 'filler' || passed === 'other-agent';
    const previous = nodes.at(-1);
    if (isFolded && previous?.passed === passed && node.type === 'next') {
      previous.count++;
      continue;
    }
    const passage = corpus.passageOf(node.chunk);
    const { id: sessionId, actor: agent } = passage.session;
    nodes.push({
      id: passage.id,
      sessionId,
      agent,
      via: node.type,
      step,
      passed,
      count: 1,
      tokens: isFolded ? 0 : packer.tokensOf(passage),
    });
  }
  return nodes;
}

export function summariseChain(
  corpus: Corpus,
  packer: Packer,
  { seed, steps, score }: Chain,
  isChosen: boolean,
): ChainSummary {
  const { session, text } = corpus.passageOf(seed);
  return {
    sessionId: session.id,
    sessionTitle: session.title,
    seed: shorten(text, PREVIEW_CHARS),
    steps: steps.length,
    tokens: steps.reduce((sum, chunk) => sum + packer.tokensOf(corpus.passageOf(chunk)), 0),
    score: Math.round(score * 1000) / 1000,
    isChosen,
  };
}

/** Says what budget would do, when a chunk was wanted and none fits. */
export function tooSmallWarning(corpus: Corpus, packer: Packer, wanted: number): string {
  const needed = packer.budget - packer.remaining + packer.costOf(corpus.passageOf(wanted), true) + 2;
  return `Nothing fits in ${plural(packer.budget, 'token')}. Raise the budget to ${needed} or more.`;
}
