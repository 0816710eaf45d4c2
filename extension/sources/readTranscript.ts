import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';
import { agentOf } from '../core/sessions/agents';
import { sourceOf, SOURCES } from './sources';
import { reasonOf } from './files/reasonOf';
import { withoutWrappers } from './turns/wrappers';

/** Yields at least one batch, so that the position is saved, or throws because the file cannot be read. */
export async function* readTranscript(file: TranscriptFile, from?: ReadPosition): AsyncGenerator<TranscriptBatch> {
  const reader = sourceOf(file.source);
  if (!reader) {
    throw new Error(`No reader for ${file.source}. Known sources: ${SOURCES.map(({ id }) => id).join(', ')}.`);
  }
  try {
    for await (const batch of reader.read(file, from)) yield withOnlyTypedPrompts(batch);
  } catch (error) {
    throw new Error(`Cannot read this ${agentOf(reader.id).label} transcript: ${reasonOf(error)}`, { cause: error });
  }
}

/** A launcher or a hook can wrap a prompt of any agent. */
function withOnlyTypedPrompts(batch: TranscriptBatch): TranscriptBatch {
  const retracted = [...(batch.retracted ?? [])];
  for (const session of batch.sessions) {
    session.turns = session.turns.filter((turn) => {
      if (turn.kind !== 'prompt') return true;
      turn.text = withoutWrappers(turn.text);
      if (!turn.text) retracted.push({ sessionId: session.id, key: turn.key });
      return turn.text !== '';
    });
  }
  return { ...batch, retracted };
}
