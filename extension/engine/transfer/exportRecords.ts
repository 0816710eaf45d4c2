import { setImmediate as nextTick } from 'node:timers/promises';
import { DECISIONS, isDecisionKind } from '../../core/decisions';
import {
  EXPORT_RECORD,
  EXPORT_TYPE,
  EXPORT_VERSION,
  factsOf,
  type ExportRecord,
} from '../../core/sessions/exportFormat';
import { withInvisibleEscaped } from '../../core/text/invisibleText';
import type { Engine } from '../engine';
import { turnsOf } from '../inventory/lookup';

const TOMBSTONES_PER_LINE = 10_000;

/** The sessions as JSON Lines, a session at a time so that the store need not fit in memory. */
export async function* exportLines(
  engine: Engine,
  sessionIds: string[],
  withDecisions: boolean,
  signal: AbortSignal,
): AsyncGenerator<string> {
  yield lineOf({ type: EXPORT_TYPE, version: EXPORT_VERSION });
  for (const sessionId of sessionIds) {
    await nextTick(undefined, { signal });
    yield* await engine.read((inventory, store) => {
      const session = inventory.sessions.get(sessionId);
      const parts = inventory.catalog.sessions.get(sessionId);
      if (!session || !parts) return [];
      const facts = factsOf(parts[parts.length - 1].summary);
      return [
        lineOf({ type: 'session', project: parts[0].shard.project, session: facts }),
        ...turnsOf(inventory, store, session).map((turn) => lineOf({ type: 'turn', sessionId, turn })),
      ];
    });
  }
  if (withDecisions) {
    const decisions = (await engine.store()).decisions();
    for (const { kind, id, value } of decisions.all()) {
      const inOrder = isDecisionKind(kind) ? DECISIONS[kind].loose().safeParse(value).data : undefined;
      yield lineOf({ type: 'decision', kind, id, value: inOrder ?? value });
    }
    const tombstones = [...decisions.tombstones];
    for (let at = 0; at < tombstones.length; at += TOMBSTONES_PER_LINE) {
      yield lineOf({ type: 'tombstones', hashes: tombstones.slice(at, at + TOMBSTONES_PER_LINE) });
    }
  }
  yield lineOf({ type: 'end' });
}

function lineOf(record: ExportRecord): string {
  // Parsing puts the fields in one order, so that equal stores give equal files.
  return `${withInvisibleEscaped(JSON.stringify(EXPORT_RECORD.safeParse(record).data ?? record))}\n`;
}
