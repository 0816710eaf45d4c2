import { join } from 'node:path';
import { setImmediate as nextTick } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { messageOf } from '../../core/envelope';
import { buildIndex } from '../../core/indexing/buildIndex';
import type { Problem } from '../../core/sessions/transcript';
import { namesIn } from '../../store/files';
import type { Shard } from '../../store/shard';
import type { Engine } from '../engine';
import { defineOperation, signalOf } from './operation';
import { KINDS, parseRecord } from '../../core/records/kinds';
import type { SessionPart } from '../../core/sessions/session';
import type { Store } from '../../store/store';

const ADVICE = 'Index again ("retrace ingest") to set it aside and rebuild it.';
const REIMPORT = 'Export, then import into a new store.';

export const check = defineOperation({
  description: 'Verify every file of the store. No memory is changed.',
  input: z.strictObject({}),
  async run(engine, _input, caller): Promise<{ problems: Problem[]; shards: number; setAside: string[] }> {
    const store = await engine.store();
    const { layout } = store;
    const problems = checkConfig(engine, layout.config);
    const names = store.catalog().shards.map(({ name }) => name);
    for (const name of names) {
      await nextTick(undefined, { signal: signalOf(engine, caller) });
      const faults = store.retryOnChange(() => {
        const summary = store.catalog().shards.find((shard) => shard.name === name);
        store.cache.drop(name);
        return summary ? store.withShard(summary, faultsOf) : [];
      });
      for (const message of faults) problems.push({ file: join(layout.shards, name), message });
    }
    for (const { name, reason } of store.catalog().damaged) {
      problems.push({ file: join(layout.shards, name), message: `This shard is damaged: ${reason}. ${ADVICE}` });
    }
    for (const file of [store.decisionsFile, store.factsFile]) {
      for (const { path, reason } of file.damagedCopies()) {
        const advice = failureMessageOf(() => file.load()) ?? ADVICE;
        problems.push({ file: path, message: `This file is damaged: ${reason}. ${advice}` });
      }
    }
    problems.push(...recordFaultsOf(store).map((message) => ({ file: layout.decisions, message })));
    return {
      problems,
      shards: names.length,
      setAside: namesIn(layout.damaged).map((name) => join(layout.damaged, name)),
    };
  },
});

function recordFaultsOf(store: Store): string[] {
  // Files that cannot be read have been reported as such.
  if (failureMessageOf(() => store.decisions().records())) return [];
  const malformed = store
    .decisions()
    .records()
    .filter((record) => !parseRecord(record));
  return malformed.map(({ kind, id }) => `The ${KINDS[kind].noun} ${id} is malformed. ${REIMPORT}`);
}

function checkConfig(engine: Engine, file: string): Problem[] {
  const message = failureMessageOf(() => engine.config());
  return message === undefined ? [] : [{ file, message }];
}

function failureMessageOf(read: () => unknown): string | undefined {
  try {
    read();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Opening a shard has verified its bytes; this verifies what they say. */
function faultsOf(shard: Shard): string[] {
  const { parts } = shard.content();
  const { chunks, postings, turns } = buildIndex(parts);
  const { index, vectors } = shard;
  const faults: string[] = [];
  if (!isDeepStrictEqual([chunks, postings, turns], [index.chunks, index.postings, index.turns])) {
    faults.push(`Its index does not match its turns. ${REIMPORT}`);
  }
  if (vectors.chunks.some((chunk) => chunk >= chunks.turn.length)) faults.push(`A vector has no passage. ${REIMPORT}`);
  if (parts.some((part) => new Set(part.turns.map(({ key }) => key)).size < part.turns.length)) {
    faults.push(`A turn is stored twice. ${REIMPORT}`);
  }
  const isSound = (part: SessionPart): boolean =>
    KINDS.session.schema.safeParse(part).success &&
    part.turns.every((turn) => KINDS.turn.schema.safeParse(turn).success);
  for (const { id } of parts.filter((part) => !isSound(part))) faults.push(`Session ${id} is malformed. ${REIMPORT}`);
  return faults;
}
