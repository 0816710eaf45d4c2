// Evidence recall within a budget, as ../shared/bench/score.mjs defines it, with each stage switched in turn.
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { SETTINGS } from '../../../extension/core/config';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { mean, openSet, squeeze, type QuestionSet } from './sets';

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

async function measure({ engine, questions }: QuestionSet, mode: 'search' | 'recall', budget: number, set: object) {
  await runOperation(engine, 'configure', { set });
  const rows = [];
  for (const { question, project, evidence, kind } of questions) {
    const scope = project ? { project } : { allProjects: true };
    const reply = await runOperation(engine, mode, { query: squeeze(question), budget, ...scope });
    if (!reply.ok) throw new Error(reply.error.message);
    const tokens = countTokens(reply.data.text, { disallowedSpecial: new Set() });
    if (tokens > budget) throw new Error(`Over budget: ${question}`);
    const text = squeeze(reply.data.text);
    rows.push({ kind, tokens, recall: mean(evidence.map((quote) => Number(text.includes(squeeze(quote))))) });
    if (process.argv.includes('--misses') && !project && rows.at(-1)!.recall < 1) {
      console.log(`  ${mode}@${budget} ${kind} ${reply.data.quality.topScore}: ${question}`);
    }
  }
  await runOperation(engine, 'configure', { unset: Object.keys(set) });
  const recallOf = (kind?: string) =>
    mean(rows.filter((row) => !kind || row.kind === kind).map((row) => row.recall)).toFixed(3);
  return { recallOf, tokens: Math.round(mean(rows.map((row) => row.tokens))) };
}

async function main() {
  const coding = await openSet('coding');
  const locomo = await openSet('locomo');
  const only = process.argv.slice(2).filter((word) => !word.startsWith('--'));
  console.log(
    '| | coding, search | tokens used | coding, recall | `fix`, recall | coding, search, 8,000 | locomo, search |',
  );
  console.log('| --- | --- | --- | --- | --- | --- | --- |');
  for (const [label, set] of ROWS.filter(([name]) => only.length === 0 || only.some((word) => name.includes(word)))) {
    const search = await measure(coding, 'search', 2000, set);
    const recall = await measure(coding, 'recall', 2000, set);
    const large = await measure(coding, 'search', 8000, set);
    const conversation = await measure(locomo, 'search', 2000, set);
    const cells = [
      search.recallOf(),
      search.tokens,
      recall.recallOf(),
      recall.recallOf('fix'),
      large.recallOf(),
      conversation.recallOf(),
    ];
    console.log(`| ${label} | ${cells.join(' | ')} |`);
  }
}

void main();
