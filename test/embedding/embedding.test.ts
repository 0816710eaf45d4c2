import { cpSync, mkdtempSync, readFileSync, rmSync, truncateSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { Tokenizer } from '@huggingface/tokenizers';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { cosine } from '../../extension/core/indexing/vectors';
import { loadEmbedder } from '../../extension/embedding/embedder';
import { loadWordPiece } from '../../extension/embedding/wordPiece';

const MODEL = resolve('dist/model');
const TEXTS = [
  'why did the checkout test fail at midnight?',
  "TypeError: Cannot read properties of undefined (reading 'total')\n    at sum (src/cart.ts:12:9)",
  'Größe der Rechnung 請求書 🙂',
  'We chose Postgres for the queue, since it spares us a second server. '.repeat(30),
];

async function embedAll(modelDir = MODEL) {
  const log: string[] = [];
  const embedder = await loadEmbedder(modelDir, (message) => log.push(message));
  const vectors = [];
  for (const text of TEXTS) vectors.push(await embedder.embed(text));
  await embedder.release();
  return { log, vectors };
}

test('where the native library fails, WebAssembly gives the same vectors, and the log says so', async () => {
  const native = await embedAll();
  expect(native.log).toEqual(['The embedding model runs on native onnxruntime.']);
  vi.doMock('onnxruntime-node', () => ({
    Tensor: null,
    InferenceSession: { create: () => Promise.reject(new Error('old glibc')) },
  }));
  onTestFinished(() => vi.doUnmock('onnxruntime-node'));
  const portable = await embedAll();
  expect(portable.log).toEqual([expect.stringMatching(/runs on WebAssembly.*old glibc/)]);
  portable.vectors.forEach((vector, at) => {
    expect(cosine(vector, native.vectors[at])).toBeGreaterThan(0.995);
    expect(cosine(vector, native.vectors[(at + 1) % TEXTS.length])).toBeLessThan(0.5);
  });
});

test('a model that was cut short is an error that names both runtimes', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'retrace-model-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(MODEL, folder, { recursive: true });
  truncateSync(join(folder, 'weights.bin'), 1e6);
  await expect(embedAll(folder)).rejects.toThrow(/native onnxruntime did not load .+ WebAssembly failed: .+/);
});

test("the repacked vocabulary gives the ids of the model's own tokenizer", () => {
  const read = (name: string) => JSON.parse(readFileSync(join(MODEL, name), 'utf8'));
  const definition = read('tokenizer.json');
  const original = new Tokenizer(definition, read('tokenizer_config.json'));
  const tokenize = loadWordPiece(MODEL);
  const everyPiece = Object.keys(definition.model.vocab).join(' ').replaceAll(' ##', '');
  for (const text of [...TEXTS, '', everyPiece, ...fc.sample(fc.string({ unit: 'grapheme' }), { seed: 1 })]) {
    expect(tokenize(text)).toEqual(original.encode(text).ids);
  }
});
