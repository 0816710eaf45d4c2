import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';
import { SOURCES } from './sources';
import { reasonOf } from './files/reasonOf';

/** Yields at least one batch, so that the position is saved, or throws because the file cannot be read. */
export async function* readTranscript(file: TranscriptFile, from?: ReadPosition): AsyncGenerator<TranscriptBatch> {
  const reader = SOURCES.find(({ id }) => id === file.source);
  if (!reader) {
    throw new Error(`No reader for ${file.source}. Known sources: ${SOURCES.map(({ id }) => id).join(', ')}.`);
  }
  try {
    yield* reader.read(file, from);
  } catch (error) {
    throw new Error(`Cannot read this ${reader.label} transcript: ${reasonOf(error)}`, { cause: error });
  }
}
