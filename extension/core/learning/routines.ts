import type { Turn } from '../sessions/session';
import { hashHex } from '../text/hash';
import { shorten } from '../text/shorten';
import type { Run } from './runs';
import { isCheck, isInlineScript } from './shell';
import type { Insight } from './strategies';

const STEPS = { least: 3, most: 8 };
const MAX_STEP_CHARS = 80;
/** Any two sessions may happen to run the same few checks. */
const MIN_SESSIONS = { checks: 4, other: 2 };
/** Everyone knows how to commit and to move files, so a routine has at least two steps besides these. */
const EVERYDAY = /\bgit (?!tag)|^(?:rm|mv|cp|mkdir|touch|chmod|sed|kill|pkill)\b/;

/** Commands that succeeded one after another, with no edit or prompt between them. */
export interface Sequence {
  steps: string[];
  timeMs: number;
}

export function sequencesOf(turns: Turn[], runs: Run[]): Sequence[] {
  const sequences: Sequence[] = [];
  let previous: Run | undefined;
  for (const run of runs) {
    const isBroken =
      !previous || turns.slice(previous.at, run.at).some(({ kind }) => kind === 'edit' || kind === 'prompt');
    if (isBroken) sequences.push({ steps: [], timeMs: turns[run.at].timeMs });
    previous = run.hasFailed || run.steps.some(isInlineScript) ? undefined : run;
    const { steps } = sequences[sequences.length - 1];
    for (const step of previous?.steps ?? [])
      if (!steps.some((known) => shapeOf(known) === shapeOf(step))) steps.push(shorten(step, MAX_STEP_CHARS));
  }
  const long = sequences.filter(({ steps }) => steps.length >= STEPS.least && steps.length <= 3 * STEPS.most);
  return [...new Map(long.map((sequence) => [sequence.steps.map(shapeOf).join('\n'), sequence])).values()];
}

/** The sequences that several sessions ran, each in its latest wording. Of two that overlap, the more established stays. */
export function routinesAmong<Source>(
  bySource: [Source, Sequence[]][],
): (Insight & { source: Source; count: number })[] {
  const found = new Map<string, Sequence & { source: Source; sources: Set<Source> }>();
  for (const [source, sequences] of bySource) {
    for (const sequence of sequences.flatMap(stretchesOf)) {
      const key = sequence.steps.map(shapeOf).join('\n');
      const known = found.get(key);
      const latest = known && known.timeMs > sequence.timeMs ? known : { ...sequence, source };
      found.set(key, { ...latest, sources: (known?.sources ?? new Set<Source>()).add(source) });
    }
  }
  const told = new Set<string>();
  return [...found]
    .filter(
      ([, { sources, steps }]) =>
        sources.size >= MIN_SESSIONS[steps.every((step) => isCheck(step) || EVERYDAY.test(step)) ? 'checks' : 'other'],
    )
    .sort(([, a], [, b]) => b.sources.size * b.steps.length - a.sources.size * a.steps.length)
    .flatMap(([key, { steps, timeMs, source, sources }]) => {
      const shapes = key.split('\n').filter((shape) => !EVERYDAY.test(shape));
      if (shapes.filter((shape) => !told.has(shape)).length < 2) return [];
      for (const shape of shapes) told.add(shape);
      const insight = `A routine of ${sources.size} sessions: ${steps.map((step) => `\`${step.replaceAll('`', "'")}\``).join(', then ')}.`;
      return { id: hashHex(key, 12), insight, category: 'methodology' as const, timeMs, source, count: sources.size };
    });
}

function stretchesOf({ steps, timeMs }: Sequence): Sequence[] {
  return steps.flatMap((_, from) =>
    Array.from({ length: Math.min(STEPS.most, steps.length - from) - STEPS.least + 1 }, (_, extra) => ({
      steps: steps.slice(from, from + STEPS.least + extra),
      timeMs,
    })),
  );
}

/** The program and its subcommands, without what differs from one time to the next. */
function shapeOf(step: string): string {
  return (
    /^\S+(?: [a-z][a-z:-]*(?= |$)){0,2}/.exec(step.replace(/^(git \S+|mkdir|rm|mv|cp|touch) .*/, '$1'))?.[0] ?? step
  );
}
