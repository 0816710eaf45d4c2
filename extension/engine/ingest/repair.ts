import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { INDEX_VERSION } from '../../core/indexing/buildIndex';
import { NO_PROJECT } from '../../core/projects';
import { plural } from '../../core/text/shorten';
import type { Problem } from '../../core/sessions/transcript';
import { namesIn } from '../../store/files';
import { salvageShard } from '../../store/salvage';
import { readSummary, type ShardSummary } from '../../store/shardSummary';
import type { Store } from '../../store/store';
import type { Transaction } from '../../store/transaction';
import type { Engine } from '../engine';
import { finishForgetting } from '../forget/purgeShards';
import { UNSALVAGED } from '../forget/setAside';
import { Intake } from '../gate/intake';
import { redactAgain } from './redactAgain';
import { relocateSessions } from './relocate';
import { Gate } from '../gate/gate';
import type { DecisionsFile } from '../../store/decisionsFile';

/** Finishes what a crash or an upgrade left undone, and sets damaged files aside. It writes only if it must. */
export async function repairStore(engine: Engine, store: Store, signal: AbortSignal): Promise<Problem[]> {
  const problems: Problem[] = [];
  await store.upgrade(signal);
  const isUnsound = (file: DecisionsFile): boolean => file.copiesDiffer() || file.damagedCopies().length > 0;
  if (store.catalog().damaged.length > 0 || [store.decisionsFile, store.factsFile].some(isUnsound)) {
    await store.write((transaction) => setDamageAside(transaction, problems), signal);
  }
  if (store.decisions().purges.length > 0) await store.write(finishForgetting, signal);
  await relocateSessions(engine, store, signal);
  await redactAgain(engine, store, signal);

  const isOutdated = ({ name, stamp, indexVersion }: ShardSummary): boolean =>
    indexVersion < INDEX_VERSION ||
    (indexVersion === INDEX_VERSION && !readSummary(join(store.layout.shards, name), stamp));
  for (const { name } of store.catalog().shards.filter((shard) => shard.isUnsaved && isOutdated(shard))) {
    await store.write((transaction) => {
      const shard = store.catalog().shards.find((current) => current.name === name);
      if (shard?.indexVersion === INDEX_VERSION) transaction.saveSummary(shard);
      else if (shard) transaction.amendShard(shard, {});
    }, signal);
  }
  return problems;
}

/** Takes back from set-aside shards the turns that the transcripts no longer had. */
export async function salvageSetAside(engine: Engine, store: Store, signal: AbortSignal): Promise<Problem[]> {
  const problems: Problem[] = [];
  for (const name of namesIn(store.layout.damaged).filter((one) => one.endsWith(UNSALVAGED))) {
    const path = join(store.layout.damaged, name);
    const content = salvageShard(await store.sqlite(), path);
    const gate = new Gate(engine, store, 'repair');
    const intake = new Intake(engine, store, gate, signal);
    for (const { part, ...session } of content?.parts ?? []) {
      const project = intake.projectOf(session, content?.project);
      await intake.add(project, { sessions: gate.admitSession(session, project).sessions, manner: 'restore' });
    }
    await intake.finish();
    const file = path.slice(0, -UNSALVAGED.length);
    await store.write((transaction) => existsSync(path) && transaction.rename(path, file), signal);
    const { size } = intake.changedSessions;
    const recovered = size > 0 ? `, and turns of ${plural(size, 'more session')} were recovered from it` : '';
    const message = `A damaged shard was set aside here. What the transcripts still hold was read again${recovered}.`;
    problems.push({ file, message });
  }
  return problems;
}

function setDamageAside(transaction: Transaction, problems: Problem[]): void {
  const { store } = transaction;
  for (const file of [store.decisionsFile, store.factsFile]) {
    const copies = file.damagedCopies();
    // This throws when neither copy is whole, before anything is moved.
    file.load();
    for (const { path, reason } of copies) {
      const message = `A copy of ${file.content} was damaged (${reason}). It was set aside here, and restored from the other.`;
      problems.push({ file: transaction.setAside(path), message });
    }
    if (file.copiesDiffer()) transaction.restoreCopies(file);
  }

  for (const { name } of store.catalog().damaged) {
    // Positions in the project's other shards may stand for turns that were in this one. So may those of reads that
    // met no turn, which are kept under no project.
    const project = name.slice(0, name.indexOf('-'));
    for (const shard of store.catalog().shards) {
      const isConcerned = shard.name.startsWith(project) || shard.project.path === NO_PROJECT;
      if (isConcerned && shard.positions.length > 0) transaction.amendShard(shard, { positions: [] });
    }
    transaction.setAside(join(store.layout.shards, name), UNSALVAGED);
  }
}
