// What facts add to a question on the long project: its own, and 20,000 made of their words.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { embeddingInputsOf } from '../../../extension/core/facts/factIndex';
import { vectorAt } from '../../../extension/core/indexing/vectors';
import { factIdOf } from '../../../extension/core/records/fact';
import { hash53 } from '../../../extension/core/text/hash';
import { Engine } from '../../../extension/engine/engine';
import { decide } from '../../../extension/engine/operations/decide';
import { openLearntSet } from '../recall/learntSet';
import { mean, squeeze } from '../recall/scoring';
import { openSet } from '../recall/sets';
import { DIST } from './history';
import { median, ms, printRow, run, runCli, timed, timeEach } from './measuring';

const MANY = 20_000;

export async function measureFacts() {
  const long = await openSet('long');
  const learnt = await openLearntSet(long);
  const many = await withManyFacts(learnt.engine);
  const engines = [long.engine, learnt.engine, many];
  const queries = long.questions.map(({ question }) => squeeze(question));
  const times: number[][] = engines.map(() => []);
  for (const query of [...queries, ...queries])
    for (const [at, engine] of engines.entries())
      times[at].push(await timed(() => run(engine, 'recall', { query, allProjects: true })));
  const warm = times.map((all) => mean(all.slice(queries.length)));
  const cold = [];
  for (const { storeDir } of engines)
    cold.push(
      median(
        await timeEach(queries.slice(0, 7), (query) =>
          runCli(['recall', query, '--all-projects', '--store', storeDir]),
        ),
      ),
    );
  for (const [at, facts] of ['its 311 facts', '20,000 facts'].entries()) {
    printRow(`Warm \`recall\` with ${facts}`, ms(warm[at + 1]), warm[at + 1] / warm[0], ' × without');
    printRow(`Cold \`recall\` with ${facts}`, ms(cold[at + 1]), cold[at + 1] / cold[0], ' × without');
  }
  await Promise.all(engines.map((engine) => engine.close()));
}

/** Each joins the halves of two real facts, and borrows the vectors of one, so that the model need not run for an hour. */
async function withManyFacts(learnt: Engine) {
  const storeDir = join(process.env.HOME!, 'many-facts');
  cpSync(learnt.storeDir, storeDir, { recursive: true });
  const engine = new Engine({ storeDir, assetsDir: DIST });
  const store = await engine.store();
  const { index, rowAt } = store.factIndex.current()!;
  const real = index.ids.map((_, slot) => rowAt(slot));
  const vectors = new Map();
  await decide(engine, {}, (records) => {
    for (let at = real.length; at < MANY; at++) {
      const [slot, other] = [at % real.length, real[hash53(String(at)) % real.length]];
      const { id, ...fact } = real[slot];
      const text = `${fact.text.slice(0, fact.text.length / 2)} ${other.text.slice(other.text.length / 2)} (${at})`;
      const made = {
        ...fact,
        text,
        subject: `${fact.subject} ${at}`,
        replaces: undefined,
        asks: fact.asks.map((ask) => `${ask} ${at}`),
      };
      records.put('fact', factIdOf(made), made);
      for (const [place, input] of embeddingInputsOf({ ...made, id }).entries())
        vectors.set(hash53(input), vectorAt(index.vectors, index.firstVector[slot] + place));
    }
  });
  const startedAtMs = performance.now();
  await store.write((transaction) => transaction.reindexFacts(vectors));
  console.error(`Indexing ${MANY} facts took ${ms(performance.now() - startedAtMs)}.`);
  return engine;
}
