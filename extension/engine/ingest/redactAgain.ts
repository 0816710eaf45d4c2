import { INDEX_VERSION } from '../../core/indexing/buildIndex';
import { ruleSetsOf, type RedactionMode } from '../../core/redaction/redact';
import { sanitizeRecord, sanitizeSession } from '../../core/redaction/sanitize';
import { bodyOf, type SessionPart } from '../../core/sessions/session';
import type { ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Transaction } from '../../store/transaction';
import { pinnedTextOf } from '../briefing/notes';
import type { Engine } from '../engine';
import { repositoryAt } from '../scope/checkouts';
import { DECISION_KINDS, rowOf, type DecisionKind, type StoredRecord } from '../../core/records/kinds';
import { hashOf } from '../../core/sync/pack';
import { Gate } from '../gate/gate';
import type { Inventory } from '../inventory/inventory';

/** Puts stored text through the present rules of redaction, a shard at a time. A kill leaves the rest for the next run. */
export async function redactAgain(engine: Engine, store: Store, signal: AbortSignal): Promise<void> {
  const mode = engine.config()['redaction.mode'];
  const isDue = ({ redactedBy, indexVersion }: ShardSummary): boolean =>
    indexVersion <= INDEX_VERSION && !ruleSetsOf(mode).every((ruleSet) => redactedBy.includes(ruleSet));
  // Facts are many, and were redacted when the shards were.
  const isAnyDue = store.catalog().shards.some(isDue);
  await updateRecords(
    engine,
    store,
    DECISION_KINDS.filter((kind) => isAnyDue || !rowOf(kind).isWithFacts),
    signal,
  );
  for (const { name } of store.catalog().shards.filter(isDue)) {
    await store.write((transaction) => {
      const shard = store.catalog().shards.find((current) => current.name === name);
      if (shard && isDue(shard)) redactShard(transaction, shard, mode);
    }, signal);
    await new Promise(setImmediate);
    signal.throwIfAborted();
  }
}

async function updateRecords(engine: Engine, store: Store, kinds: DecisionKind[], signal: AbortSignal): Promise<void> {
  const gate = new Gate(engine, store, 'repair');
  const changes = (): StoredRecord[] => {
    const inventory = engine.inventoryOf(store);
    return inventory.decisions.records(kinds).flatMap((record) => {
      const updated = withPinnedText(inventory, store, record);
      return hashOf(sanitizeRecord(updated, gate.mode).value) === hashOf(record.value) ? [] : updated;
    });
  };
  if (store.retryOnChange(changes).length === 0) return;
  await store.write((transaction) => {
    const updated = changes();
    transaction.changeDecisions((decisions) => updated.forEach((record) => gate.put(decisions, record)));
  }, signal);
}

/** The first release's pins hold no copy of their passage. Each takes one before anything can change that. */
function withPinnedText(inventory: Inventory, store: Store, record: StoredRecord): StoredRecord {
  const { value } = record;
  if (!('pin' in value) || !value.pin) return record;
  return { ...record, value: { ...value, pin: { ...value.pin, text: pinnedTextOf(inventory, store, value) } } };
}

function redactShard(transaction: Transaction, summary: ShardSummary, mode: RedactionMode): void {
  const { content, vectors } = transaction.store.withShard(summary, (shard) => ({
    content: shard.content(),
    vectors: shard.vectorsByKey(),
  }));
  // Sessions from before repositories were recorded take their checkout's, while it is there to ask.
  const repository = content.project.isRoot ? repositoryAt(content.project.path) : undefined;
  const parts = content.parts.map((part) =>
    sanitizeSession({ ...part, repository: part.repository ?? repository }, mode),
  );
  // Their labels are words of the text, and may be a secret's.
  if (parts.some((part, at) => textOf(part) !== textOf(content.parts[at]))) transaction.removeTopics();
  const redactedBy = [...new Set([...content.redactedBy, ...ruleSetsOf(mode)])];
  transaction.writeShard(summary.name, { ...content, parts, redactedBy }, vectors);
}

function textOf({ turns }: SessionPart): string {
  return turns.map(bodyOf).join('\n');
}
