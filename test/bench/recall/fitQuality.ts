// Logistic regression of whether memory holds an answer.
import { QUALITY_MODELS, qualityOf, qualitySignalsOf } from '../../../extension/core/ranking/quality';
import { descend, dot } from './descent';
import type { List } from './fitWeights';
import { corpusOf, ownCorpusOf, rank } from './ranked';
import { isAnswerable, mean, printRow, type Question } from './scoring';
import type { QuestionSet, Sets } from './sets';

/** There are fewer questions without an answer than with one. At this weight, under a tenth of the latter are doubted. */
const UNANSWERABLE_WEIGHT = 4.6;

const familyOf = (path: string) =>
  /git-?sync|tasks|cli|entire|irrlicht/i.exec(path)?.[0].replace(/git-?sync|tasks|cli/i, 'entire') ?? path;

/** Besides those labelled so, a question is unanswerable in another set and in the unrelated projects of its own. */
export async function casesOf({ long, more, coding, locomo }: Sets, codingLists: List[], usesVectors: boolean) {
  const cases: { group: string; question: Question; label: number; weight: number; values: number[] }[] = [];
  const add = async (
    group: string,
    label: number,
    weight: number,
    set: QuestionSet,
    question: Question,
    corpus = ownCorpusOf(set, question),
  ) => {
    const ranking = await rank(set, question, await corpus, { usesVectors });
    if (ranking.candidates.length > 0)
      cases.push({ group, question, label, weight, values: Object.values(qualitySignalsOf(ranking, 0)) });
  };
  for (const set of [long, more]) {
    // The long set's own questions are fewer than ours, and put in words that are farther from the sessions'.
    const weight = set === long ? 2.5 : 1;
    for (const question of set.questions) {
      if (isAnswerable(question)) await add(set.name, 1, weight, set, question);
      else await add(`${set.name}, unanswerable`, 0, weight * UNANSWERABLE_WEIGHT, set, question);
    }
  }
  const conversations = locomo.questions.filter((_, at) => at % 5 === 0);
  for (const { question } of codingLists) await add('coding, all projects', 1, 1, coding, question);
  for (const { question, project } of codingLists)
    await add('coding, own project', 1, 1, coding, { ...question, project });
  for (const question of conversations) await add('locomo', 1, 0.5, locomo, question);
  for (const { question, project } of codingLists) {
    const others = corpusOf(coding, (path) => familyOf(path) !== familyOf(project));
    await add('coding, unrelated projects', 0, 1.5, coding, question, others);
  }
  for (const question of conversations)
    await add('locomo, asked of coding', 0, 0.4, coding, { ...question, project: undefined });
  for (const { question } of codingLists)
    await add('coding, asked of locomo', 0, 0.4, locomo, { ...question, project: conversations[0].project });
  return cases;
}

type Case = Awaited<ReturnType<typeof casesOf>>[number];

const chanceOf = (weights: Float64Array, values: number[]) => 1 / (1 + Math.exp(-dot(weights, values)));

/** Fits one of the models, and puts it in force in this process. */
export function fitQuality(cases: Case[], name: keyof typeof QUALITY_MODELS) {
  const fitted = descend(cases[0].values.length, 0.0002, 3000, (weights, gradient) => {
    for (const { values, label, weight } of cases) {
      const error = (weight * (chanceOf(weights, values) - label)) / cases.length;
      values.forEach((value, at) => (gradient[at] += error * value));
    }
  });
  const model = QUALITY_MODELS[name];
  Object.keys(model).forEach((signal, at) => (model[signal] = Number(fitted[at].toFixed(2))));
  return fitted;
}

export function printLevels(cases: Case[], model: Float64Array) {
  for (const group of new Set(cases.map((one) => one.group))) {
    const levels = cases
      .filter((one) => one.group === group)
      .map(({ values }) => qualityOf(chanceOf(model, values)).level);
    printRow(
      group,
      ...['high', 'low'].map((level) => `${mean(levels.map((one) => Number(one === level))).toFixed(2)} ${level}`),
    );
  }
}
