// Softmax regression over each question's candidates: it raises the chance of those that hold the question's evidence.
import { matchSignalsOf, priorSignalsOf } from '../../../extension/core/ranking/signals';
import { WEIGHTS } from '../../../extension/core/ranking/weights';
import { descend, dot } from './descent';
import { ownCorpusOf, rank } from './ranked';
import { isAnswerable, squeeze } from './scoring';
import type { QuestionSet } from './sets';

const PENALTY = 0.0007;
const STEPS = 400;
const LISTS_PER_STEP = 200;
/** More than a question considers, so that the fit also sees what the present weights keep out. */
const POOL = 500;

const NAMES = Object.entries(WEIGHTS).flatMap(([group, weights]) => Object.keys(weights).map((name) => [group, name]));

/** `weight` is what each of the set's questions counts for. */
export async function listsOf(set: QuestionSet, weight: number) {
  const lists = [];
  for (const question of set.questions.filter(isAnswerable)) {
    const corpus = await ownCorpusOf(set, question);
    const { candidates, evidence, question: asked } = await rank(set, question, corpus, { pool: POOL });
    const texts = candidates.map((chunk) => squeeze(corpus.passageOf(chunk).text));
    const answers = question.quotes.map((some) =>
      [...texts.keys()].filter((at) => some.some((quote) => texts[at].includes(squeeze(quote)))),
    );
    const signals = candidates.map((chunk) => {
      const groups = { ...matchSignalsOf(evidence, chunk), ...priorSignalsOf(evidence, asked.intent, chunk) };
      return Float32Array.from(NAMES, ([group, name]) => groups[group][name]);
    });
    const { id, project } = corpus.sessionOf(candidates[answers.flat()[0] ?? 0] ?? 0).info;
    lists.push({ set, question, weight, answers, signals, project, session: question.session ?? id.slice(0, 8) });
  }
  return lists;
}

export type List = Awaited<ReturnType<typeof listsOf>>[number];

/** Fits the weights, and puts them in force in this process. */
export function fitWeights(lists: List[]) {
  const stride = Math.ceil(lists.length / LISTS_PER_STEP);
  const totalWeight = lists.reduce((sum, { weight }) => sum + weight, 0);
  const fitted = descend(NAMES.length, PENALTY, STEPS, (current, gradient, step) => {
    for (const { signals, answers, weight } of lists.filter((_, at) => (at + step) % stride === 0)) {
      const odds = signals.map((values) => Math.exp(dot(current, values)));
      const pull = (members: number[], force: number) => {
        const total = members.reduce((sum, at) => sum + odds[at], 0);
        for (const at of members) {
          const share = (force * odds[at]) / total;
          for (let name = 0; name < NAMES.length; name++) gradient[name] += share * signals[at][name];
        }
      };
      const share = (stride * weight) / totalWeight / answers.length;
      const found = answers.filter((holders) => holders.length > 0);
      pull([...odds.keys()], share * found.length);
      for (const holders of found) pull(holders, -share);
    }
  });
  NAMES.forEach(([group, name], at) => (WEIGHTS[group][name] = Number(fitted[at].toFixed(2))));
}
