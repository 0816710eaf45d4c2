import { DIMENSIONS, packVector, type PackedVector } from '../core/indexing/vectors';
import { openRuntime, type RuntimeOptions } from './runtime';
import { loadWordPiece } from './wordPiece';

export interface Embedder {
  embed(text: string): Promise<PackedVector>;
  release(): Promise<void>;
}

/** The length that the model was made for, its two markers aside. */
const WINDOW_TOKENS = 254;
const MAX_WINDOWS = 8;

/** Loads all-MiniLM-L6-v2 from `modelDir`. It throws where no runtime can load the model. */
export async function loadEmbedder(
  modelDir: string,
  log: (message: string) => void,
  options: RuntimeOptions = {},
): Promise<Embedder> {
  const tokenize = loadWordPiece(modelDir);
  const { session, Tensor, description } = await openRuntime(modelDir, options);
  log(`The embedding model runs on ${description}.`);

  // One text a run: the model quantises over the whole batch, so a batch would make a vector depend on its neighbours.
  async function addTokenVectors(ids: number[], sum: Float32Array): Promise<void> {
    const tensor = (values: BigInt64Array): InstanceType<typeof Tensor> => new Tensor('int64', values, [1, ids.length]);
    const outputs = await session.run({
      input_ids: tensor(BigInt64Array.from(ids, BigInt)),
      attention_mask: tensor(new BigInt64Array(ids.length).fill(1n)),
      token_type_ids: tensor(new BigInt64Array(ids.length)),
    });
    const states = outputs.last_hidden_state.data as Float32Array;
    for (let at = 0; at < states.length; at += DIMENSIONS) {
      for (let i = 0; i < DIMENSIONS; i++) sum[i] += states[at + i];
    }
  }

  return {
    /** A long text is pooled over several windows, so that its end counts as much as its start. */
    async embed(text): Promise<PackedVector> {
      const ids = tokenize(text);
      const words = ids.slice(1, -1).slice(0, WINDOW_TOKENS * MAX_WINDOWS);
      const windows = Math.max(1, Math.ceil(words.length / WINDOW_TOKENS));
      const size = Math.ceil(words.length / windows);
      const sum = new Float32Array(DIMENSIONS);
      for (let window = 0; window < windows; window++) {
        await addTokenVectors([ids[0], ...words.slice(window * size, (window + 1) * size), ids[ids.length - 1]], sum);
      }
      const length = Math.hypot(...sum);
      return packVector(sum.map((value) => value / length));
    },
    release: () => session.release(),
  };
}
