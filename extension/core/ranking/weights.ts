import type { Config } from '../config';

/**
 * A chunk's relevance is the sum of its signals times these weights: the logarithm of its odds of holding the answer.
 * `npm run bench:fit` prints them. A setting can turn a group off, and an explanation can name it.
 */
export const WEIGHTS = {
  match: { keywords: -0.26, termsHeld: 1.38, similarity: 0.08, distinctSimilarity: 3.49, similarityAtScale: 0.94 },
  neighbours: {
    wordsNearby: 2.78,
    wordsAround: 1.8,
    wordsInDialogue: 1.07,
    exchangeKeywords: 1.3,
    saidBefore: 1.72,
    saidAfter: 0.76,
    answersPrompt: 0.43,
  },
  session: {
    sessionKeywords: 0.31,
    sessionMatch: 4.25,
    sessionSimilarity: 2.39,
    sessionCoverage: 1.46,
    sessionMatchAtScale: 2.77,
    title: 1.21,
    place: 1.03,
    sessionLength: -1.63,
    exchangesAfter: -0.72,
  },
  kind: {
    prompt: 1.99,
    reply: 1.87,
    conclusion: 0.51,
    conclusionAtScale: 0.57,
    commandLine: 1.43,
    commandOutput: 1.29,
    failure: 0.86,
    showsError: 1.21,
    edit: -1.73,
    report: -0.54,
    subagent: -0.14,
    narration: -1.92,
    asks: -0.84,
    tellsChange: 0.51,
    table: -0.54,
    depthInTurn: -1.52,
    turnLength: -0.93,
  },
  form: {
    ownWords: 1.89,
    instruction: 2.67,
    reason: 1.12,
    fix: 0.68,
    procedure: 0.75,
    output: 0.93,
    reversal: 1.15,
    present: 1.75,
  },
  period: { period: 3.63 },
  length: { length: 1.14, excessLength: -1.17 },
};

export type Weights = typeof WEIGHTS;
export type SignalGroup = keyof Weights;

export function weightsFor(config: Config): Weights {
  const unless = <Group extends object>(isOn: boolean, group: Group): Group =>
    isOn ? group : (Object.fromEntries(Object.keys(group).map((name) => [name, 0])) as Group);
  const { match, neighbours, session, kind, form, period, length } = WEIGHTS;
  const hasContext = config['ranking.context'];
  return {
    // The words in a chunk count towards those near it, so their weight has to stay somewhere.
    match: hasContext ? match : { ...match, keywords: match.keywords + neighbours.wordsNearby },
    neighbours: unless(hasContext, neighbours),
    session: unless(hasContext, session),
    kind: unless(config['ranking.priors'], kind),
    form: unless(config['ranking.priors'], form),
    period,
    length: unless(config['ranking.lengthPenalty'], length),
  };
}

export function weighed<Name extends string>(
  signals: Record<Name, number>,
  weights: Record<NoInfer<Name>, number>,
): number {
  let sum = 0;
  for (const name in signals) if (signals[name] !== 0) sum += signals[name] * weights[name];
  return sum;
}
