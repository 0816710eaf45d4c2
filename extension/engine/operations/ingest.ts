import * as z from 'zod';
import type { Problem } from '../../core/sessions/transcript';
import type { Engine } from '../engine';
import type { IngestResult } from '../events';
import { indexingStepsOf } from '../background/indexerClient';
import { keepCurrent } from '../background/keepCurrent';
import { settingProblemsOf } from '../ingest/settingProblems';
import { absolutePathOf } from '../scope/paths';
import { defineOperation, signalOf } from './operation';
import type { Caller } from '../scope/caller';

const INPUT = z.strictObject({
  paths: z
    .array(z.string().min(1))
    .default([])
    .describe("Transcripts, or folders that hold some at any depth. The default is the agents' usual places."),
  embed: z.boolean().default(true).describe('Make the vectors too, and return when they are done.'),
});

export const ingest = defineOperation({
  description: 'Read new and changed transcripts into memory.',
  input: INPUT,
  async run(engine, { paths, embed }, caller): Promise<IngestResult> {
    const signal = signalOf(engine, caller);
    try {
      const result = await indexingStepsOf(engine).read(absolutePaths(engine, paths, caller), signal);
      const settings = settingProblemsOf(engine, await engine.store());
      return {
        ...result,
        problems: [...result.problems, ...settings, ...(embed ? await embedOrExplain(engine, signal) : [])],
      };
    } finally {
      engine.emit({ type: 'idle' });
    }
  },
});

export const watch = defineOperation({
  description: 'Keep memory current until cancelled. Of the processes that watch the same places, one does the work.',
  input: INPUT,
  run: (engine, { paths, embed }, caller) =>
    keepCurrent(engine, absolutePaths(engine, paths, caller), embed, signalOf(engine, caller)),
});

export async function embedOrExplain(engine: Engine, signal: AbortSignal): Promise<Problem[]> {
  const error = await indexingStepsOf(engine).embed(signal);
  if (!error) return [];
  const message = `The embedding model did not load (${error.message}). Keywords still find everything; reinstall Retrace to search by meaning.`;
  return [{ file: engine.options.assetsDir, message }];
}

function absolutePaths(engine: Engine, paths: string[], caller: Caller): string[] {
  return paths.map((path) => absolutePathOf(path, caller, engine.environment.homeDir));
}
