// Native SQLite FTS5 and Orama's hybrid search, on Retrace's own chunks and vectors.
import type { Corpus } from '../../../extension/core/indexing/corpus';
import { wordsOf } from '../../../extension/core/indexing/words';
import type { PackedVector } from '../../../extension/core/indexing/vectors';
import type { Embedder } from '../../../extension/embedding/embedder';
import { requirePeer } from './history';
import { timeEach } from './measuring';

const RESULTS = 50;
const unpacked = ({ values, scale }: PackedVector) => Array.from(values, (value) => value * scale);

export async function timeFts5(corpus: Corpus, questions: string[]) {
  const database = new (requirePeer('better-sqlite3'))(':memory:');
  database.exec("CREATE VIRTUAL TABLE chunks USING fts5(text, tokenize = 'porter unicode61')");
  const insert = database.prepare('INSERT INTO chunks (rowid, text) VALUES (?, ?)');
  database.transaction(() => {
    for (let chunk = 0; chunk < corpus.size; chunk++) insert.run(chunk, corpus.passageOf(chunk).text);
  })();
  database.exec("INSERT INTO chunks (chunks) VALUES ('optimize')");
  const select = database.prepare(
    `SELECT rowid FROM chunks WHERE chunks MATCH ? ORDER BY bm25(chunks) LIMIT ${RESULTS}`,
  );
  const ask = (question: string) =>
    select.all(
      wordsOf(question)
        .map((word) => `"${word}"`)
        .join(' OR '),
    );
  if (!questions.some((question) => ask(question).length === RESULTS)) throw new Error('FTS5 found nothing.');
  const times = await timeEach(questions, ask);
  database.close();
  return times;
}

/** Orama is given each question's vector for free. */
export async function timeOrama(corpus: Corpus, questions: string[], embedder: Embedder) {
  const { create, insert, search } = requirePeer('@orama/orama');
  const index = create({ schema: { text: 'string', vector: 'vector[384]' } });
  for (let chunk = 0; chunk < corpus.size; chunk++) {
    const vector = corpus.vectorOf(chunk);
    await insert(index, { text: corpus.passageOf(chunk).text, vector: vector && unpacked(vector) });
  }
  const asked = [];
  for (const term of questions) asked.push({ term, value: unpacked(await embedder.embed(term)) });
  const ask = ({ term, value }) =>
    search(index, { mode: 'hybrid', term, vector: { property: 'vector', value }, similarity: 0.3, limit: RESULTS });
  if ((await ask(asked[0])).hits.length === 0) throw new Error('Orama found nothing.');
  return timeEach(asked, ask);
}
