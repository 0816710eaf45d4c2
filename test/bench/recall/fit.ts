// Fits core/ranking/weights.ts and the models of core/ranking/quality.ts, and prints them. Unless --quick is given, it
// then measures the product on questions whose sessions were left out of the fit.
import { QUALITY_MODELS } from '../../../extension/core/ranking/quality';
import { WEIGHTS } from '../../../extension/core/ranking/weights';
import { hash53 } from '../../../extension/core/text/hash';
import { casesOf, fitQuality, printLevels } from './fitQuality';
import { fitWeights, listsOf } from './fitWeights';
import { judge, printRow, summarise, type Asking, type Judged, type Question } from './scoring';
import { openSets } from './sets';

const FOLDS = 5;
const ASKINGS: Record<string, Asking> = {
  '`recall`': { mode: 'recall' },
  '`search`, 2,000': { mode: 'search', budget: 2000 },
};

async function main() {
  const sets = await openSets();
  const { long, more, coding, locomo } = sets;
  const codingLists = await listsOf(coding, 1);
  // People mostly ask in one project, which may be small.
  const inOwnProject = codingLists.map(({ question, project }) => ({ ...question, project }));
  const lists = [
    ...(await listsOf(long, 1)),
    ...(await listsOf(more, 1)),
    ...codingLists,
    ...(await listsOf({ ...coding, questions: inOwnProject }, 0.7)),
    ...(await listsOf(locomo, 0.2)),
  ];
  fitWeights(lists);
  console.log(`WEIGHTS = ${JSON.stringify(WEIGHTS)}`);
  const cases = { keywords: await casesOf(sets, codingLists, false), semantic: await casesOf(sets, codingLists, true) };
  for (const name of ['keywords', 'semantic'] as const) {
    console.log(name);
    printLevels(cases[name], fitQuality(cases[name], name));
  }
  console.log(`QUALITY_MODELS = ${JSON.stringify(QUALITY_MODELS)}`);
  if (process.argv.includes('--quick')) return;

  // The long history is split by session, and the others by project.
  const units = new Map(
    lists.map(({ set, question, project, session }) => [
      question.question,
      set.engine === long.engine ? session : project,
    ]),
  );
  const foldOf = ({ question }: Question) => hash53(units.get(question) ?? question) % FOLDS;
  const rows = new Map<string, Judged[]>();
  for (let fold = 0; fold < FOLDS; fold++) {
    const isSeen = ({ question }: { question: Question }) => foldOf(question) !== fold;
    fitWeights(lists.filter(isSeen));
    fitQuality(cases.semantic.filter(isSeen), 'semantic');
    for (const { name, engine, questions } of Object.values(sets)) {
      for (const [label, asking] of Object.entries(ASKINGS)) {
        const judged = rows.get(`${name} | ${label}`) ?? [];
        for (const question of questions.filter((one) => foldOf(one) === fold))
          judged.push(await judge(engine, question, asking));
        rows.set(`${name} | ${label}`, judged);
      }
    }
  }
  printRow(
    'Left out of the fit',
    'Asked with',
    'Recall',
    'Early',
    'Tokens',
    'Misled',
    'Doubted',
    'Doubted, unanswerable',
  );
  for (const [label, judged] of rows) printRow(label, ...Object.values(summarise(judged)));
}

void main();
