import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { InferenceSession, Tensor } from 'onnxruntime-node';
import { messageOf } from '../core/envelope';

interface Runtime {
  session: InferenceSession;
  Tensor: typeof Tensor;
  /** Which runtime this is, and why, in words for the log. */
  description: string;
}

const GRAPH = 'model_quantized.onnx';
/** A build that could not optimise the model leaves the weights inside the graph. */
const WEIGHTS = 'weights.bin';
const OPTIONS = { intraOpNumThreads: 1, interOpNumThreads: 1, logSeverityLevel: 3 } as const;

export interface RuntimeOptions {
  isForFewTexts?: boolean;
  /** Why the native library must not be loaded, in words that follow "since". */
  shunsNative?: string;
}

/** Opens the model on onnxruntime's native library, or on its WebAssembly where that is missing or does not load. */
export async function openRuntime(modelDir: string, { isForFewTexts, shunsNative }: RuntimeOptions): Promise<Runtime> {
  if (shunsNative) return openWebAssembly(modelDir, shunsNative);
  // onnxruntime reads this once, as it loads.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  try {
    const { InferenceSession, Tensor } = await import('onnxruntime-node');
    const session = await InferenceSession.create(join(modelDir, GRAPH), {
      ...OPTIONS,
      graphOptimizationLevel: existsSync(join(modelDir, WEIGHTS)) ? 'disabled' : 'all',
      // Packing the weights takes a third of the loading, and pays only after some fifty texts.
      extra: { session: { disable_prepacking: isForFewTexts ? '1' : '0' } },
    });
    return { session, Tensor, description: 'native onnxruntime' };
  } catch (error) {
    return openWebAssembly(modelDir, `native onnxruntime did not load (${messageOf(error).split('\n')[0]})`);
  }
}

async function openWebAssembly(modelDir: string, reason: string): Promise<Runtime> {
  // Given bytes, and not a path, it has nothing to fetch.
  const read = (name: string): Buffer => readFileSync(join(modelDir, name));
  const graph = read(GRAPH);
  const externalData = existsSync(join(modelDir, WEIGHTS)) ? [{ path: WEIGHTS, data: read(WEIGHTS) }] : [];
  try {
    const { env, InferenceSession, Tensor } = await import('onnxruntime-web');
    env.wasm.numThreads = 1;
    const session = await InferenceSession.create(graph, { ...OPTIONS, executionProviders: ['wasm'], externalData });
    return { session, Tensor, description: `WebAssembly, since ${reason}` };
  } catch (error) {
    throw new Error(`${reason}, and WebAssembly failed: ${messageOf(error)}`, { cause: error });
  }
}
