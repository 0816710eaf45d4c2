// Each kind of record, by each way in, against each rule. The kinds and the ways come from the product's own tables.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tombstoneOf } from '../../../extension/core/forgetting/tombstones';
import { DECISION_KINDS, KINDS } from '../../../extension/core/records/kinds';
import { emptyPack } from '../../../extension/core/sync/pack';
import { Gate } from '../../../extension/engine/gate/gate';
import { Intake } from '../../../extension/engine/gate/intake';
import { viewFor } from '../../../extension/engine/gate/outgoing';
import { WAYS } from '../../../extension/engine/gate/ways';
import { decide } from '../../../extension/engine/operations/decide';
import { Keys } from '../../../extension/engine/sync/keys';
import { checksumOf, encodePack } from '../../../extension/engine/sync/packFile';
import { originOf } from '../../../extension/engine/transfer/origin';
import { layoutOf } from '../../../extension/store/layout';
import { contentOf } from '../../store/support';
import { createWorld, type World } from '../../support/world';
import { incognitoBetween } from '../incognito/support';
import { PROJECT, SAMPLES, SECRET } from './samples';

const kinds = Object.keys(KINDS);
const rowOf = (kind: string) => KINDS[kind];
const isInShard = (kind: string) => !(DECISION_KINDS as string[]).includes(kind);
const holds = (kind: string, text: string) => isInShard(kind) || JSON.stringify(SAMPLES[kind].value).includes(text);
const [facts, turn, project] = [SAMPLES.session.value, SAMPLES.turn.value, { path: PROJECT, isRoot: true }];
const signal = new AbortController().signal;

async function byCaller(world: World, kind: any, caller: object) {
  const { id, value } = SAMPLES[kind];
  await viewFor(world.engine, caller)
    .then((engine) => decide(engine, caller, (records) => records.put(kind, id, value)))
    .catch((error) => expect(['excluded', 'incognito', 'not-found']).toContain(error.code));
}

interface Driver {
  brings(kind: string): boolean;
  offer(world: World, kind: string): Promise<unknown>;
  /** The rules that let it through, and why. */
  passes?: { exclusion?: string; incognito?: string; 'record tombstone'?: string };
}

const DRIVERS: Record<string, Driver> = {
  transcript: {
    brings: isInShard,
    offer(world) {
      const title = { record: { type: 'ai-title', aiTitle: facts.title } };
      world.transcript(facts.id, { cwd: PROJECT, branch: facts.branch }).add({ user: turn.text }, title);
      return world.attempt('ingest', { embed: false });
    },
  },
  import: {
    brings: () => true,
    passes: { incognito: 'it was said at another time' },
    offer(world, kind) {
      const file = join(world.root, 'in.jsonl');
      const lines = isInShard(kind)
        ? [
            { type: 'session', project, session: facts },
            { type: 'turn', sessionId: facts.id, turn },
          ]
        : [{ type: 'decision', kind, ...SAMPLES[kind] }];
      const all = [{ type: 'retrace-export', version: 1, origin: originOf(world.home) }, ...lines, { type: 'end' }];
      writeFileSync(file, all.map((line) => JSON.stringify(line)).join('\n'));
      return world.run('import', { file, embed: false });
    },
  },
  sync: {
    brings: (kind) => rowOf(kind).travels === 'sync',
    passes: { incognito: 'it was said on another machine' },
    async offer(world, kind) {
      const [pack, version] = [emptyPack(), { rank: 1, hash: 'abc' }];
      if (isInShard(kind)) pack.sessions.push({ version, project, facts, turns: [{ version, turn }] });
      else pack.decisions.push({ version, kind, ...SAMPLES[kind] });
      const bytes = await encodePack(pack, new Keys(layoutOf(world.store)));
      const machine = join(world.root, 'folder/retrace-0123456789ab');
      mkdirSync(machine, { recursive: true });
      writeFileSync(join(machine, `1-${checksumOf(bytes)}.pack`), bytes);
      return world.run('sync', { folder: join(world.root, 'folder'), embed: false });
    },
  },
  command: { brings: (kind) => !isInShard(kind), offer: (world, kind) => byCaller(world, kind, {}) },
  tool: { brings: (kind) => !isInShard(kind), offer: (world, kind) => byCaller(world, kind, { confinement: {} }) },
  repair: {
    brings: () => true,
    passes: {
      exclusion: 'an exclusion removes nothing that was stored',
      incognito: 'it was stored before',
      'record tombstone': 'only a record that is stored is written again',
    },
    async offer({ engine }, kind: any) {
      const store = await engine.store();
      const gate = new Gate(engine, store, 'repair');
      if (!isInShard(kind))
        return store.write((transaction) =>
          transaction.changeDecisions((all) => gate.put(all, { kind, ...SAMPLES[kind] })),
        );
      const intake = new Intake(engine, store, gate, signal);
      await intake.add(project, { ...gate.admitSession({ ...facts, turns: [turn] }, project), manner: 'restore' });
      return intake.finish();
    },
  },
};

async function isStored(world: World, kind: string) {
  const lines = (await contentOf(world)).map((line) => JSON.parse(line));
  return lines.some((line) =>
    isInShard(kind) ? line.type === kind : line.kind === kind && line.id === SAMPLES[kind].id,
  );
}

const bury = async (world: World, hash: string) => (await world.engine.store()).addTombstones([hash], signal);

test('every kind has a sample that states all of its fields, and every way in a driver', () => {
  expect(Object.keys(SAMPLES).sort()).toEqual(kinds.toSorted());
  expect(Object.keys(DRIVERS).sort()).toEqual(Object.keys(WAYS).sort());
  for (const kind of DECISION_KINDS)
    expect(Object.keys(SAMPLES[kind].value).sort(), kind).toEqual(Object.keys(rowOf(kind).schema.shape).sort());
});

const cells = Object.keys(WAYS).flatMap((way) => kinds.filter(DRIVERS[way].brings).map((kind) => [kind, way]));

describe.each(cells)('a %s, by %s', (kind, way) => {
  const { offer, passes = {} } = DRIVERS[way];
  const { id, value } = SAMPLES[kind];
  const storedAfter = async (prepare: (world: World) => Promise<unknown>) => {
    const world = createWorld();
    await prepare(world);
    await offer(world, kind);
    return { world, isStored: await isStored(world, kind) };
  };

  test('is stored, without its secrets, and is counted', async () => {
    const { world, isStored } = await storedAfter(async () => undefined);
    expect(isStored).toBe(true);
    expect(world.storeBytes()).not.toContain(SECRET);
    expect(world.storeBytes().includes('[REDACTED]')).toBe(holds(kind, SECRET));
    expect((await world.run('stats')).records[kind]).toBe(1);
    expect((await world.run('check')).problems).toEqual([]);

    await world.attempt('forget', { project: PROJECT, yes: true });
    expect(world.storeBytes()).not.toContain('orchard');
  });

  test('stays out if it tells of an excluded project', async () => {
    const { isStored } = await storedAfter((world) =>
      world.run('configure', { set: { 'projects.exclude': [PROJECT] } }),
    );
    expect(isStored).toBe(!holds(kind, PROJECT) || 'exclusion' in passes);
  });

  test('stays out if it was said in incognito', async () => {
    const { isStored } = await storedAfter((world) =>
      way === 'transcript' ? incognitoBetween(world, 5, 15) : world.run('incognito', { state: 'on' }),
    );
    // The owner may still make a decision that holds no words.
    expect(isStored).toBe('incognito' in passes || (way === 'command' && !holds(kind, SECRET)));
  });

  test('stays out once it, or a session that it names, is forgotten', async () => {
    const mayPass = !isInShard(kind) && 'record tombstone' in passes;
    expect((await storedAfter((world) => bury(world, rowOf(kind).keyOf(id, value)))).isStored).toBe(mayPass);
    if (!isInShard(kind) && holds(kind, '"quoted"'))
      expect((await storedAfter((world) => bury(world, tombstoneOf.session('quoted')))).isStored).toBe(mayPass);
  });
});
