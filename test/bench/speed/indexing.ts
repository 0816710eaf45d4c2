import { appendFileSync, cpSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tokenizer } from '@huggingface/tokenizers';
import { chunksWithoutVector, embeddingInputOf } from '../../../extension/core/indexing/embeddingInput';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { DIST, timeFloor, type History } from './history';
import { median, ms, printRow, run, runCli, timed } from './measuring';

const EMBEDDED_TRANSCRIPTS = 12;
const APPENDS = 5;
const scratch = (name: string) => join(process.env.HOME!, name);

export const bytesIn = (folder: string) =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' }).reduce(
    (sum, name) => sum + statSync(join(folder, name)).size,
    0,
  );

export function timeFirstIngest({ home }: Pick<History, 'home'>, runs: number) {
  const store = scratch('first-store');
  const results = Array.from({ length: runs }, () => {
    rmSync(store, { recursive: true, force: true });
    return runCli(['ingest', home, '--no-embed', '--store', store]);
  });
  return {
    store,
    timeMs: median(results.map(({ timeMs }) => timeMs)),
    peakMb: Math.max(...results.map(({ peakMb }) => peakMb)),
  };
}

export async function measureIngest(history: History) {
  const floorBeforeMs = timeFloor(history);
  const first = timeFirstIngest(history, 3);
  const floorMs = (floorBeforeMs + timeFloor(history)) / 2;
  printRow(
    'First ingest, until keywords answer',
    `${ms(first.timeMs)}; floor ${ms(floorMs)}`,
    first.timeMs / floorMs,
    ' × the floor',
  );
  printRow('Peak memory, ingest', '', first.peakMb, ' MB');

  const fromCli = median(
    [0, 1, 2, 3, 4].map(() => runCli(['ingest', history.home, '--no-embed', '--store', first.store]).timeMs),
  );
  const inEngine = [];
  for (let count = 0; count < 5; count++) {
    const engine = new Engine({ storeDir: first.store, assetsDir: DIST });
    inEngine.push(await timed(() => run(engine, 'ingest', { paths: [history.home], embed: false })));
  }
  printRow(
    'Rescan with nothing new, by a new engine',
    ms(median(inEngine)),
    median(inEngine) / floorMs,
    ' × the floor',
  );
  printRow('The same from the CLI, with its start-up', ms(fromCli), fromCli / floorMs, ' × the floor');
  const bytes = bytesIn(history.store);
  printRow(
    'Store size, with vectors',
    `${(bytes / 1e6).toFixed(0)} MB`,
    bytes / bytesIn(history.home),
    ' × the transcripts',
  );
  return first;
}

/** The bare loop gets its token ids ready made, and neither pools nor stores what the model gives. */
export async function measureEmbedding({ files }: History) {
  const engine = new Engine({ storeDir: scratch('embedded-store'), assetsDir: DIST });
  const paths = files.slice(0, EMBEDDED_TRANSCRIPTS);
  await run(engine, 'ingest', { paths, embed: false });
  const pending = await engine.read(({ catalog }, store) =>
    catalog.shards.flatMap((summary) =>
      store.withShard(summary, (shard) => chunksWithoutVector(shard).map((chunk) => embeddingInputOf(shard, chunk))),
    ),
  );
  const texts = [...new Set(pending)];
  await engine.embedder();
  const ownMs = await timed(() => run(engine, 'ingest', { paths }));
  await engine.close();

  const { InferenceSession, Tensor } = await import('onnxruntime-node');
  const json = (name: string) => JSON.parse(readFileSync(join(DIST, 'model', name), 'utf8'));
  const tokenizer = new Tokenizer(json('tokenizer.json'), json('tokenizer_config.json'));
  const session = await InferenceSession.create(join(DIST, 'model/model_quantized.onnx'), {
    intraOpNumThreads: 1,
    interOpNumThreads: 1,
  });
  const tensorOf = (values: number[]) => new Tensor('int64', BigInt64Array.from(values, BigInt), [1, values.length]);
  const feeds = texts.flatMap((text) => {
    const { ids } = tokenizer.encode(text);
    const windows = Math.ceil(ids.length / 256);
    const size = Math.ceil(ids.length / windows);
    return Array.from({ length: Math.min(8, windows) }, (_, at) => ids.slice(at * size, (at + 1) * size)).map(
      (window) => ({
        input_ids: tensorOf(window),
        attention_mask: tensorOf(window.map(() => 1)),
        token_type_ids: tensorOf(window.map(() => 0)),
      }),
    );
  });
  const bareMs = await timed(async () => {
    for (const feed of feeds) await session.run(feed);
  });
  await session.release();
  printRow(
    'Embedding, on one thread',
    `${Math.round((1000 * texts.length) / ownMs)} chunks a second`,
    bareMs / ownMs,
    ' × a bare loop',
  );
}

export async function measureAppend(history: History) {
  const [home, storeDir] = [scratch('live-home'), scratch('live-store')];
  cpSync(history.home, home, { recursive: true });
  cpSync(history.store, storeDir, { recursive: true });
  const engine = new Engine({ storeDir, assetsDir: DIST, indexesInBackground: true });
  await run(engine, 'ingest', { paths: [home] });
  const stop = new AbortController();
  const watching = runOperation(engine, 'watch', { paths: [home] }, { signal: stop.signal });
  const stamps = () => engine.read(({ catalog }) => catalog.shards.map(({ name, stamp }) => name + stamp));
  const delays = [];
  let mostRewritten = 0;
  for (let count = 0; count < APPENDS; count++) {
    await sleep(1500);
    const file = history.files[count * 97].replace(history.home, home);
    const last = JSON.parse(readFileSync(file, 'utf8').trimEnd().split('\n').at(-1)!);
    const word = `zeppelin${'abcdefgh'[count]}`;
    const before = await stamps();
    appendFileSync(
      file,
      `${JSON.stringify({ ...last, uuid: word, parentUuid: last.uuid, message: { role: 'user', content: word } })}\n`,
    );
    const isFound = async () => (await run(engine, 'search', { query: word, allProjects: true })).text.includes(word);
    delays.push(
      await timed(async () => {
        while (!(await isFound())) await sleep(25);
      }),
    );
    await sleep(1000);
    mostRewritten = Math.max(mostRewritten, (await stamps()).filter((stamp) => !before.includes(stamp)).length);
  }
  stop.abort();
  await watching;
  await engine.close();
  printRow('An appended turn is searchable, at worst', `of ${APPENDS}`, Math.max(...delays) / 1000, ' s');
  printRow('Shards that it rewrites', '', mostRewritten, '');
}
