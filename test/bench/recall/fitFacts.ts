// Fits FACT_WEIGHTS and FACT_QUALITY on the long set, prints them, and measures on questions left out of the fit.
import { FACT_QUALITY, qualitySignalsOf } from '../../../extension/core/facts/chooseFacts';
import { FACT_WEIGHTS, rankFacts } from '../../../extension/core/facts/factRanking';
import { judgeQuality } from '../../../extension/core/ranking/quality';
import { hash53 } from '../../../extension/core/text/hash';
import { knowledgeOf } from '../../../extension/engine/facts/knowledgeOf';
import { descend, dot } from './descent';
import { openLearntSet } from './learntSet';
import { moreQuestionsOn } from './moreQuestions';
import { ownCorpusOf, rank } from './ranked';
import { isAnswerable, judge, printRow, squeeze, summarise, type Judged, type Question } from './scoring';
import { openSet, type QuestionSet } from './sets';
import { bodyOf } from '../../../extension/core/sessions/session';
import { storedTurn } from '../../../extension/store/knownTurns';

const FOLDS = 5;
/** As in fitQuality.ts: the set's own questions are fewer than ours, and those without an answer fewer than those with. */
const WEIGHT = { own: 2.5, unanswerable: 4.6 };

async function casesOf(set: QuestionSet, questions: Question[], usesVectors: boolean) {
  const knowledge = (await set.engine.read(knowledgeOf))!;
  const store = await set.engine.store();
  const cases = [];
  for (const question of questions) {
    const ranking = await rank(set, question, await ownCorpusOf(set, question), { usesVectors });
    const ranked = rankFacts(ranking, knowledge);
    // Our own questions have no labels for facts, so there a fact answers if it quotes the turn that does.
    const isOwn = set.questions.includes(question);
    const holds = (sessionId: string, key: string) => {
      const body = squeeze(bodyOf(storedTurn(store, sessionId, key)!));
      return question.quotes.flat().some((quote) => body.includes(quote));
    };
    const answers = (head: number) =>
      knowledge
        .knownAt(head)
        .sources.some(({ text, sessionId, quotes }) =>
          isOwn ? question.quotes.flat().includes(text) : quotes.some(({ turnKey }) => holds(sessionId, turnKey)),
        );
    const facts = ranked.map(({ head, signals }) => ({ values: Object.values(signals), answers: answers(head) }));
    const byPassages = judgeQuality(ranking);
    const weight = (isOwn ? WEIGHT.own : 1) * (isAnswerable(question) ? 1 : WEIGHT.unanswerable);
    if (facts.length > 0)
      cases.push({ question, facts, weight, quality: Object.values(qualitySignalsOf(ranked, byPassages)) });
  }
  return cases;
}

type Cases = Awaited<ReturnType<typeof casesOf>>;

function assign(model: Record<string, number>, weights: Float64Array) {
  Object.keys(model).forEach((name, at) => (model[name] = Math.round(weights[at] * 100) / 100));
}

/** The likelihood that a fact which answers is drawn from a question's candidates, and a logistic regression. */
function fit(cases: Cases, name: 'semantic' | 'keywords') {
  const lists = cases.map(({ facts }) => facts).filter((facts) => facts.some(({ answers }) => answers));
  const ranks = descend(lists[0][0].values.length, 0.05, 400, (weights, gradient) => {
    for (const facts of lists) {
      const odds = facts.map(({ values }) => Math.exp(dot(weights, values)));
      const [all, right] = [false, true].map((onlyRight) =>
        odds.reduce((sum, one, at) => sum + (!onlyRight || facts[at].answers ? one : 0), 0),
      );
      facts.forEach(({ values, answers }, at) =>
        values.forEach((value, signal) => (gradient[signal] += value * odds[at] * (1 / all - Number(answers) / right))),
      );
    }
  });
  assign(FACT_WEIGHTS[name], ranks);
  const quality = descend(cases[0].quality.length, 0.05, 800, (weights, gradient) => {
    for (const { question, weight, quality: values } of cases) {
      const error = 1 / (1 + Math.exp(-dot(weights, values))) - Number(isAnswerable(question));
      values.forEach((value, signal) => (gradient[signal] += weight * error * value));
    }
  });
  assign(FACT_QUALITY[name], quality);
}

async function main() {
  const long = await openSet('long');
  const set = await openLearntSet(long);
  const more = await moreQuestionsOn(long.engine);
  const all = [...set.questions, ...more];
  fit(await casesOf(set, all, false), 'keywords');
  const cases = await casesOf(set, all, true);
  fit(cases, 'semantic');
  console.log(`FACT_WEIGHTS = ${JSON.stringify(FACT_WEIGHTS)}\nFACT_QUALITY = ${JSON.stringify(FACT_QUALITY)}`);

  const foldOf = ({ session, question }: Question) => hash53(session ?? question) % FOLDS;
  const rows: Judged[] = [];
  for (let fold = 0; fold < FOLDS; fold++) {
    fit(
      cases.filter(({ question }) => foldOf(question) !== fold),
      'semantic',
    );
    for (const question of set.questions.filter((one) => foldOf(one) === fold))
      rows.push(await judge(set.engine, question, { mode: 'recall' }));
  }
  printRow('Left out of the fit', 'Recall', 'Early', 'Tokens', 'Misled', 'Doubted', 'Doubted, unanswerable');
  printRow(set.name, ...Object.values(summarise(rows)));
}

void main();
