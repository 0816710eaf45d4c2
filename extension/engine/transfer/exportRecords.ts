import { setImmediate as nextTick } from 'node:timers/promises';
import { DECISION_KINDS, parseRecord, rowOf } from '../../core/records/kinds';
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
import type { Decisions } from '../../store/decisions';
import { originOf } from './origin';

const TOMBSTONES_PER_LINE = 10_000;

/** The sessions as JSON Lines, a session at a time so that the store need not fit in memory. */
export async function* exportLines(
  engine: Engine,
  sessionIds: string[],
  withDecisions: boolean,
  signal: AbortSignal,
): AsyncGenerator<string> {
  yield lineOf({ type: EXPORT_TYPE, version: EXPORT_VERSION, origin: originOf(engine.environment.homeDir) });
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
  const decisions = (await engine.store()).decisions();
  yield* withDecisions ? decisionLines(decisions) : factLines(decisions, new Set(sessionIds));
  yield lineOf({ type: 'end' });
}

/** What was learnt from the sessions is a part of them, as notes are not. */
function* factLines(decisions: Decisions, sessionIds: Set<string>): Generator<string> {
  for (const record of decisions.records(DECISION_KINDS.filter((kind) => rowOf(kind).isWithFacts))) {
    const quotes = rowOf(record.kind).quotesOf(record.value);
    if (quotes.some(({ sessionId }) => sessionIds.has(sessionId))) yield lineOf({ type: 'decision', ...record });
  }
}

function* decisionLines(decisions: Decisions): Generator<string> {
  for (const stored of decisions.all()) {
    const value = { ...parseRecord(stored)?.value, ...(stored.value as object) };
    // Nothing else would tell when a period that is still open ended.
    const end = stored.kind === 'incognito' && !('untilMs' in value) ? { untilMs: Date.now() } : {};
    yield lineOf({ type: 'decision', ...stored, value: { ...value, ...end } });
  }
  for (const isAdopted of [undefined, true]) {
    const hashes = [...(isAdopted ? decisions.adopted : decisions.tombstones)];
    for (let at = 0; at < hashes.length; at += TOMBSTONES_PER_LINE)
      yield lineOf({ type: 'tombstones', hashes: hashes.slice(at, at + TOMBSTONES_PER_LINE), isAdopted });
  }
}

function lineOf(record: ExportRecord): string {
  // Parsing puts the fields in one order, so that equal stores give equal files.
  return `${withInvisibleEscaped(JSON.stringify(EXPORT_RECORD.safeParse(record).data ?? record))}\n`;
}
