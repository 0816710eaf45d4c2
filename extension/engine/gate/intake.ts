import { setImmediate as nextTick } from 'node:timers/promises';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isMountPoint, projectKeyOf } from '../../core/projects';
import { ruleSetsOf } from '../../core/redaction/redact';
import type { SessionFacts } from '../../core/sessions/session';
import type { Catalog } from '../../store/catalog';
import type { ProjectRoot } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { rootBesideOwner } from '../inventory/places';
import { isLocal } from '../scope/checkouts';
import { projectRootOf, type FoundRoot } from '../scope/projectRoots';
import { commit, type Reading, type SuggestedTitles } from './commit';
import { SHARD_CHARS, weightOfTurns } from './shardDrafts';
import type { Gate } from './gate';

const MAX_WAITING_CHARS = 24_000_000;

interface Waiting {
  project: ProjectRoot;
  readings: Reading[];
  titles: SuggestedTitles;
  chars: number;
}

/** Gathers readings by project until they fill a shard, so that few shards are written twice and the lock is brief. */
export class Intake {
  readonly changedSessions = new Set<string>();
  changedTurns = 0;
  forgottenTurns = 0;
  needsRereading = false;
  gainedChunks = 0;
  /** As of the last commit. Just after a write, taking it afresh looks at every shard. */
  private catalog?: Catalog;
  private readonly waiting = new Map<string, Waiting>();
  private readonly rootsByCwd = new Map<string | undefined, FoundRoot>();
  private readonly mountOwners = new Map<string, string | undefined>();
  private readonly rootsBySession = new Map<string, ProjectRoot>();

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly gate: Gate,
    private readonly signal: AbortSignal,
  ) {}

  /** A session stays in the project where it was first stored, and a subagent goes with its parent. */
  projectOf(session: SessionFacts | undefined, stated?: ProjectRoot): ProjectRoot {
    const catalog = (this.catalog ??= this.store.catalog());
    const ids = [session?.id, session?.parentId].filter((id) => id !== undefined);
    const settled = ids.map((id) => catalog.sessions.get(id)?.[0].shard.project ?? this.rootsBySession.get(id));
    const root = settled.find(Boolean) ?? stated ?? this.newRootOf(session);
    if (session) this.rootsBySession.set(session.id, root);
    return root;
  }

  /** What the session's folder is now. */
  rootOf(session: SessionFacts | undefined): FoundRoot {
    const folder = session?.hostFolder ?? session?.cwd;
    let root = this.rootsByCwd.get(folder);
    if (!root) this.rootsByCwd.set(folder, (root = projectRootOf(folder, this.engine.environment.homeDir)));
    return root;
  }

  /** As the transcript states it, else as it was first stored, else as the checkout states it now. */
  repositoryOf(session: SessionFacts): string | undefined {
    const root = this.rootOf(session);
    // In a home that is kept in git for its dotfiles, an agent states that repository for every plain folder.
    const isPlain =
      !root.isRoot &&
      session.repository &&
      existsSync(join(this.engine.environment.homeDir, '.git')) &&
      isLocal(root.path) &&
      existsSync(root.path);
    const stored = (this.catalog ??= this.store.catalog()).sessions.get(session.id)?.at(-1)?.summary.repository;
    return (isPlain ? undefined : session.repository) ?? stored ?? root.repository;
  }

  async add(project: ProjectRoot, reading: Reading, titles: SuggestedTitles = []): Promise<void> {
    const key = projectKeyOf(project.path);
    const waiting = this.waiting.get(key) ?? { project, readings: [], titles: [], chars: 0 };
    this.waiting.set(key, waiting);
    waiting.readings.push(reading);
    waiting.titles.push(...titles.map(({ turnKey, title }) => ({ turnKey, title: this.gate.admitTitle(title) })));
    for (const { turns } of reading.sessions) waiting.chars += weightOfTurns(turns);
    const all = [...this.waiting.values()];
    if (waiting.chars >= SHARD_CHARS) await this.commit(waiting);
    else if (all.reduce((sum, { chars }) => sum + chars, 0) > MAX_WAITING_CHARS) {
      await this.commit(all.reduce((largest, other) => (other.chars > largest.chars ? other : largest)));
    }
  }

  async finish(): Promise<void> {
    for (const waiting of this.waiting.values()) if (waiting.readings.length > 0) await this.commit(waiting);
  }

  private async commit(waiting: Waiting): Promise<void> {
    const { project, readings, titles } = waiting;
    const committed = await this.store.write(
      (transaction) => commit(transaction, project, readings, titles, this.gate.way, ruleSetsOf(this.gate.mode)),
      this.signal,
    );
    this.catalog = undefined;
    Object.assign(waiting, { readings: [], titles: committed.unplacedTitles, chars: 0 });
    this.changedTurns += committed.changedTurns;
    this.forgottenTurns += committed.forgottenTurns;
    this.gainedChunks += committed.gainedChunks;
    this.needsRereading ||= committed.needsRereading;
    for (const id of committed.changedSessions) this.changedSessions.add(id);
    if (committed.changedSessions.size > 0) this.engine.emit({ type: 'changed' });
    await nextTick(undefined, { signal: this.signal });
  }

  private newRootOf(session: SessionFacts | undefined): ProjectRoot {
    const root = this.rootOf(session);
    const repository = session && this.repositoryOf(session);
    if (!isMountPoint(root.path)) return rootBesideOwner(root);
    const owner =
      this.mountOwners.get(root.path) ?? this.engine.inventoryOf(this.store).map.repositoryOf(root.path) ?? repository;
    this.mountOwners.set(root.path, owner);
    return rootBesideOwner(root, repository, owner);
  }
}
