// How good the answers are on each set. With --stages, also with each stage of the ranking switched in turn.
import { SETTINGS } from '../../../extension/core/config';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { judge, printRow, summarise, type Asking } from './scoring';
import { openSets, type QuestionSet } from './sets';

const ALONE = { 'ranking.context': false, 'ranking.priors': false, 'ranking.lengthPenalty': false };
const switched = (label: string, key: keyof typeof SETTINGS): [string, object] => {
  const isOn = SETTINGS[key].parse(undefined);
  return [`${isOn ? 'Without' : 'With'} ${label}`, { [key]: !isOn }];
};

const ROWS: [string, object][] = [
  ['**Defaults**', {}],
  ['BM25 alone', { ...ALONE, 'ranking.retrievers': 'keywords' }],
  ['Vectors alone', { ...ALONE, 'ranking.retrievers': 'vectors' }],
  ['Without vectors', { 'ranking.retrievers': 'keywords' }],
  ['Without BM25', { 'ranking.retrievers': 'vectors' }],
  ['Reciprocal rank fusion', { 'ranking.fusion': 'rrf' }],
  switched('context', 'ranking.context'),
  switched('priors', 'ranking.priors'),
  switched('topics', 'ranking.topics'),
  ['Without recency', { 'ranking.recency': 0 }],
  switched('the length penalty', 'ranking.lengthPenalty'),
  switched('removing duplicates', 'ranking.deduplicate'),
  switched('MMR', 'ranking.mmr'),
  switched('stopping early', 'ranking.stopEarly'),
];

const SEARCH: Asking = { mode: 'search', budget: 2000 };
const SIZED: Asking = { mode: 'recall' };

async function measure({ engine, questions }: QuestionSet, asking: Asking, set: object = {}) {
  await runOperation(engine, 'configure', { set });
  const rows = [];
  for (const question of questions) rows.push(await judge(engine, question, asking));
  await runOperation(engine, 'configure', { unset: Object.keys(set) });
  return summarise(rows);
}

async function main() {
  const sets = await openSets();
  printRow('Set', 'Asked with', 'Recall', 'Early', 'Tokens', 'Misled', 'Doubted', 'Doubted, unanswerable');
  for (const set of Object.values(sets)) {
    printRow(set.name, '`recall`', ...Object.values(await measure(set, SIZED)));
    printRow(set.name, '`search`, 2,000', ...Object.values(await measure(set, SEARCH)));
  }
  printRow('long', 'The same, reworded', ...Object.values(await measure(sets.long, { ...SEARCH, isReworded: true })));
  if (!process.argv.includes('--stages')) return;

  printRow('', ...Object.values(sets).map(({ name }) => name));
  for (const [label, settings] of ROWS) {
    const cells = [];
    for (const set of Object.values(sets)) cells.push((await measure(set, SEARCH, settings)).recall);
    printRow(label, ...cells);
  }
}

void main();
