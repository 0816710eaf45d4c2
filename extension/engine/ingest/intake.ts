import { setImmediate as nextTick } from 'node:timers/promises';
import { projectKeyOf } from '../../core/projects';
import type { SessionFacts } from '../../core/sessions/session';
import type { Catalog } from '../../store/catalog';
import type { ProjectRoot } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { projectRootOf } from '../scope/projectRoots';
import { commit, type Reading, type SuggestedTitles } from './commit';
import { SHARD_CHARS, weightOfTurns } from './shardDrafts';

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
  needsRereading = false;
  /** As of the last commit. Just after a write, taking it afresh looks at every shard. */
  private catalog?: Catalog;
  private readonly waiting = new Map<string, Waiting>();
  private readonly rootsByCwd = new Map<string | undefined, ProjectRoot>();
  private readonly rootsBySession = new Map<string, ProjectRoot>();

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
    private readonly signal: AbortSignal,
  ) {}

  /** A session stays in the project where it was first stored, and a subagent goes with its parent. */
  projectOf(session: SessionFacts | undefined, stated?: ProjectRoot): ProjectRoot {
    const catalog = (this.catalog ??= this.store.catalog());
    const ids = [session?.id, session?.parentId].filter((id) => id !== undefined);
    const settled = ids.map((id) => catalog.sessions.get(id)?.[0].shard.project ?? this.rootsBySession.get(id));
    const root = settled.find(Boolean) ?? stated ?? this.rootOf(session?.cwd);
    if (session) this.rootsBySession.set(session.id, root);
    return root;
  }

  async add(project: ProjectRoot, reading: Reading, titles: SuggestedTitles = []): Promise<void> {
    const key = projectKeyOf(project.path);
    const waiting = this.waiting.get(key) ?? { project, readings: [], titles: [], chars: 0 };
    this.waiting.set(key, waiting);
    waiting.readings.push(reading);
    waiting.titles.push(...titles);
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
      (transaction) => commit(transaction, project, readings, titles),
      this.signal,
    );
    this.catalog = undefined;
    Object.assign(waiting, { readings: [], titles: committed.unplacedTitles, chars: 0 });
    this.needsRereading ||= committed.needsRereading;
    for (const id of committed.changedSessions) this.changedSessions.add(id);
    if (committed.changedSessions.size > 0) this.engine.emit({ type: 'changed' });
    await nextTick(undefined, { signal: this.signal });
  }

  private rootOf(cwd: string | undefined): ProjectRoot {
    let root = this.rootsByCwd.get(cwd);
    if (!root) this.rootsByCwd.set(cwd, (root = projectRootOf(cwd, this.engine.environment.homeDir)));
    return root;
  }
}
