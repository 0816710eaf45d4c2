import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';
import { AGENTS } from './sources';
import { reasonOf } from './files/reasonOf';

/** Yields at least one batch, so that the position is saved, or throws because the file cannot be read. */
export async function* readTranscript(file: TranscriptFile, from?: ReadPosition): AsyncGenerator<TranscriptBatch> {
  const agent = AGENTS.find(({ id }) => id === file.source);
  if (!agent) {
    throw new Error(`No reader for ${file.source}. Known sources: ${AGENTS.map(({ id }) => id).join(', ')}.`);
  }
  try {
    yield* agent.read(file, from);
  } catch (error) {
    throw new Error(`Cannot read this ${agent.label} transcript: ${reasonOf(error)}`, { cause: error });
  }
}
