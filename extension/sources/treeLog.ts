import { asObject, asTimeMs, type JsonObject } from '../core/json';
import type { SessionFacts } from '../core/sessions/session';
import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../core/sessions/transcript';
import { NeedsWholeFile, readAppendLog, type LogContext, type LogParser } from './appendLog';
import { Dialogue } from './turns/dialogue';
import type { DescribeCall } from './turns/toolTable';

/** A JSON Lines format whose records each name the one that they follow. */
interface TreeFormat {
  idField: string;
  parentField: string;
  describe: DescribeCall;
  /** What the path tells. */
  factsOf(path: string): SessionFacts;
  /** A typed message, before which every call has had its result. */
  isPrompt(record: JsonObject): boolean;
  accept(record: JsonObject, dialogue: Dialogue): void;
}

interface State {
  facts: SessionFacts;
  lastId: unknown;
  lastKey: string;
}

export function treeLogReader(
  format: TreeFormat,
): (file: TranscriptFile, from?: ReadPosition) => AsyncGenerator<TranscriptBatch> {
  return (file, from) => readAppendLog(file.path, from, (context) => parserOf(format, file, context));
}

function parserOf(format: TreeFormat, file: TranscriptFile, context: LogContext): LogParser {
  const saved = context.savedState as State | undefined;
  if (saved && !asObject(saved).facts) throw new NeedsWholeFile();
  const facts = { ...format.factsOf(file.path), ...structuredClone(saved?.facts) };
  const dialogue = new Dialogue(facts, context.batch, format.describe, Math.floor(file.mtimeMs));
  const keysById = new Map<unknown, string | undefined>();
  let lastId = saved?.lastId;
  dialogue.lastKey = saved?.lastKey;
  return {
    accept(record): void {
      const parentId = record[format.parentField];
      const { lastKey } = dialogue;
      const isPrompt = format.isPrompt(record);
      if (isPrompt && lastKey)
        context.checkpoint({ facts: { ...facts, title: undefined }, lastId, lastKey } satisfies State);
      if (parentId && parentId !== lastId) {
        if (saved) throw new NeedsWholeFile();
        if (keysById.get(parentId) !== lastKey) dialogue.after = keysById.get(parentId);
      }
      dialogue.timeMs = asTimeMs(record.timestamp) ?? dialogue.timeMs;
      format.accept(record, dialogue);
      lastId = record[format.idField] ?? lastId;
      keysById.set(lastId, dialogue.after ?? dialogue.lastKey);
    },
  };
}
