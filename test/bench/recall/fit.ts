// Fits the weights of core/ranking/signals.ts and the models of core/ranking/quality.ts, and prints them.
import type { Corpus } from '../../../extension/core/indexing/corpus';
import { readIntent } from '../../../extension/core/ranking/intent';
import { qualitySignalsOf } from '../../../extension/core/ranking/quality';
import { Ranking } from '../../../extension/core/ranking/ranking';
import { signalsOf, WEIGHTS } from '../../../extension/core/ranking/signals';
import type { Embedder } from '../../../extension/embedding/embedder';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { descend, dot } from './descent';
import { mean, openSet, squeeze, type Question, type QuestionSet } from './sets';

const FOLDS = 5;
const PENALTY = 0.002;
/** Far more than a question considers, so that the fit also sees what the present weights keep out. */
const POOL = 600;

async function rank({ engine }: QuestionSet, { question }: Question, corpus: Corpus, usesVectors = true) {
  const intent = await readIntent(question, Date.now());
  const vector = usesVectors ? await ((await engine.embedder()) as Embedder).embed(intent.subject) : undefined;
  return { intent, ranking: new Ranking(corpus, { intent, vector, filter: {}, config: engine.config() }, POOL) };
}

function corpusOf({ engine }: QuestionSet, includes: (path: string) => boolean) {
  return engine.read((inventory, store) =>
    engine.corpusOf(
      store,
      inventory.projects.filter(({ path }) => includes(path)),
    ),
  );
}

const ownCorpusOf = (set: QuestionSet, { project }: Question) => corpusOf(set, (path) => !project || path === project);

async function listsOf(set: QuestionSet) {
  const lists = [];
  for (const question of set.questions) {
    const corpus = await ownCorpusOf(set, question);
    const { intent, ranking } = await rank(set, question, corpus);
    const texts = ranking.candidates.map((chunk) => squeeze(corpus.passageOf(chunk).text));
    const answers = question.evidence.map((quote) =>
      [...texts.keys()].filter((at) => texts[at].includes(squeeze(quote))),
    );
    const signals = ranking.candidates.map((chunk) => Object.values(signalsOf(ranking.evidence, intent, chunk)));
    const project =
      ranking.candidates.length > 0 ? corpus.sessionOf(ranking.candidates[answers.flat()[0] ?? 0]).info.project : '';
    lists.push({ question, answers, signals, project });
  }
  return lists;
}

type List = Awaited<ReturnType<typeof listsOf>>[number];

/** Softmax over each question's candidates: raises the chance of those that hold its evidence. Both sets weigh the same. */
function fitWeights(sets: List[][]) {
  const weights = descend(Object.keys(WEIGHTS).length, PENALTY, 300, (current, gradient, step) => {
    for (const lists of sets) {
      const stride = Math.ceil(lists.length / 130);
      for (const { signals, answers } of lists.filter((_, at) => (at + step) % stride === 0)) {
        const odds = signals.map((values) => Math.exp(dot(current, values)));
        const pull = (members: number[], force: number) => {
          const total = members.reduce((sum, at) => sum + odds[at], 0);
          for (const at of members)
            signals[at].forEach((value, name) => (gradient[name] += (force * value * odds[at]) / total));
        };
        const share = stride / lists.length / answers.length;
        const found = answers.filter((holders) => holders.length > 0);
        pull([...odds.keys()], share * found.length);
        for (const holders of found) pull(holders, -share);
      }
    }
  });
  return Object.fromEntries(Object.keys(WEIGHTS).map((name, at) => [name, Number(weights[at].toFixed(2))]));
}

/** Each fold holds whole projects, and is answered by the product with weights fitted on the other folds. */
async function crossValidate(sets: QuestionSet[], lists: List[][]) {
  const foldsOf = (all: List[]) => {
    const names = [...new Set(all.map(({ project }) => project))].sort();
    return all.map(({ project }) => names.indexOf(project) % FOLDS);
  };
  const folds = lists.map(foldsOf);
  const recalls: number[][] = sets.map(() => []);
  for (let fold = 0; fold < FOLDS; fold++) {
    Object.assign(WEIGHTS, fitWeights(lists.map((all, set) => all.filter((_, at) => folds[set][at] !== fold))));
    for (const [set, { engine }] of sets.entries()) {
      for (const { question } of lists[set].filter((_, at) => folds[set][at] === fold)) {
        const scope = question.project ? { project: question.project } : { allProjects: true };
        const reply = await runOperation(engine, 'search', { query: question.question, budget: 2000, ...scope });
        const text = reply.ok ? squeeze(reply.data.text) : '';
        recalls[set].push(mean(question.evidence.map((quote) => Number(text.includes(squeeze(quote))))));
      }
    }
  }
  sets.forEach(({ name }, set) =>
    console.log(`${name}, unseen projects, search at 2,000: ${mean(recalls[set]).toFixed(3)}`),
  );
}

/** A question is answerable in its own scope, and unanswerable in the other set and in unrelated projects of its own. */
async function fitQuality([coding, locomo]: QuestionSet[], [codingLists]: List[][], usesVectors: boolean) {
  const family = (path: string) =>
    /git-?sync|tasks|cli|entire|irrlicht/i.exec(path)?.[0].replace(/git-?sync|tasks|cli/i, 'entire') ?? path;
  const cases: { group: string; label: number; values: number[]; names: string[] }[] = [];
  const add = async (group: string, label: number, set: QuestionSet, question: Question, corpus: Corpus) => {
    const { ranking } = await rank(set, question, corpus, usesVectors);
    const signals = qualitySignalsOf(ranking.evidence, ranking.candidates);
    cases.push({ group, label, values: Object.values(signals), names: Object.keys(signals) });
  };
  const some = locomo.questions.filter((_, at) => at % 5 === 0);
  for (const { question } of codingLists)
    await add('coding, own scope', 1, coding, question, await ownCorpusOf(coding, question));
  for (const { question, project } of codingLists)
    await add('coding, own project', 1, coding, question, await corpusOf(coding, (path) => path === project));
  for (const question of some)
    await add('locomo, own conversation', 1, locomo, question, await ownCorpusOf(locomo, question));
  for (const { question, project } of codingLists) {
    await add(
      'coding, other projects',
      0,
      coding,
      question,
      await corpusOf(coding, (path) => family(path) !== family(project)),
    );
  }
  for (const question of some)
    await add('locomo, asked of coding', 0, coding, question, await corpusOf(coding, () => true));
  for (const { question } of codingLists)
    await add('coding, asked of locomo', 0, locomo, question, await ownCorpusOf(locomo, some[0]));

  const chanceOf = (weights: Float64Array, values: number[]) => 1 / (1 + Math.exp(-dot(weights, values)));
  const model = descend(cases[0].values.length, 0.0002, 3000, (weights, gradient) => {
    for (const { values, label } of cases) {
      const error = (chanceOf(weights, values) - label) / cases.length;
      values.forEach((value, at) => (gradient[at] += error * value));
    }
  });
  console.log(
    usesVectors ? 'semantic' : 'keywords',
    Object.fromEntries(cases[0].names.map((name, at) => [name, Number(model[at].toFixed(2))])),
  );
  for (const group of new Set(cases.map((one) => one.group))) {
    const chances = cases.filter((one) => one.group === group).map(({ values }) => chanceOf(model, values));
    const share = (holds: (chance: number) => boolean) =>
      mean(chances.map((chance) => Number(holds(chance)))).toFixed(2);
    console.log(`  ${group}: ${share((chance) => chance >= 0.7)} high, ${share((chance) => chance < 0.3)} low`);
  }
}

async function main() {
  const sets = [await openSet('coding'), await openSet('locomo')];
  const lists = [await listsOf(sets[0]), await listsOf(sets[1])];
  const weights = fitWeights(lists);
  console.log(weights);
  if (!process.argv.includes('--quick')) await crossValidate(sets, lists);
  Object.assign(WEIGHTS, weights);
  for (const usesVectors of [true, false]) await fitQuality(sets, lists, usesVectors);
}

void main();
