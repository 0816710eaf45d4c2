import { tombstoneOf } from '../../core/forgetting/tombstones';
import { cleanText } from '../../core/text/cleanText';
import type { ProjectRoot } from '../../store/shardTruth';
import { Intake } from '../gate/intake';
import { repositoryAt } from '../scope/checkouts';
import type { Holding, SyncPlan } from '../../core/sync/plan';
import { isAfter, itemOf, REMOVED, type Pack, type Version } from '../../core/sync/pack';
import { receiveDecisions } from './receiveDecisions';
import type { Run } from './run';

/** `before` is what the store held when the plan was made. Returns the number of changes. */
export async function receive(run: Run, { toTake: wanted }: SyncPlan, before: Map<string, Holding>): Promise<number> {
  const { folder } = run;
  if (wanted.size === 0) return 0;

  const arrivals = new Arrivals(run, before);
  const decided: Pick<Pack, 'decisions' | 'removals'>[] = [];
  const paths = new Set(Array.from(wanted.values(), ({ path }) => path));
  for (const [path] of folder.files.filter(([one]) => paths.has(one))) {
    const pack = await folder.read(path);
    if (!pack) continue;
    const isWanted = (item: string, version: Version): boolean => {
      const offer = wanted.get(item);
      return offer?.path === path && !isAfter(offer, version);
    };
    for (const session of pack.sessions) await arrivals.addSession(session, isWanted);
    const removals = pack.removals.filter(({ item, version }) => isWanted(item, version));
    decided.push({
      decisions: pack.decisions.filter(({ kind, id, version }) => isWanted(itemOf.decision(kind, id), version)),
      removals: await arrivals.retractTurns(removals),
    });
  }
  return (await arrivals.finish()) + (await receiveDecisions(run, decided, before));
}

type Sent = Pack['sessions'][number];

class Arrivals {
  private readonly intake: Intake;
  private readonly taken = new Map<string, Version>();
  private readonly projects = new Map<string, ProjectRoot>();
  private readonly latestFacts: Sent[] = [];
  private readonly remainders = new Map<string, { sessionId: string; key: string }>();

  constructor(
    private readonly run: Run,
    private readonly before: Map<string, Holding>,
  ) {
    this.intake = new Intake(run.engine, run.store, run.gate, run.signal);
  }

  async addSession(sent: Sent, isWanted: (item: string, version: Version) => boolean): Promise<void> {
    const { facts, project, version } = sent;
    const isExcluded = this.run.gate.excludes(facts, project);
    if (isWanted(itemOf.session(facts.id), version)) {
      if (isExcluded) this.taken.set(itemOf.session(facts.id), version);
      else this.latestFacts.push({ ...sent, turns: [] });
    }
    for (const { turn, follows, version: turnVersion } of sent.turns) {
      const item = itemOf.turn(facts.id, turn);
      if (!isWanted(item, turnVersion)) continue;
      this.taken.set(item, turnVersion);
      // These facts may be older than those of a session that is stored.
      const stated = this.before.has(itemOf.session(facts.id))
        ? { id: facts.id, source: facts.source, parentId: facts.parentId }
        : facts;
      const { sessions, excludedTurns } = this.run.gate.admitSession(
        { ...stated, turns: [{ ...turn, follows }] },
        project,
      );
      if (excludedTurns > 0) continue;
      if (turn.isPartlyForgotten) this.remainders.set(item, { sessionId: facts.id, key: turn.key });
      await this.intake.add(this.projectOf(sent), { sessions, manner: 'receive' });
    }
  }

  /** Returns the removals that are of no turn in the store. */
  async retractTurns(removals: Pack['removals']): Promise<Pack['removals']> {
    const others: Pack['removals'] = [];
    for (const removal of removals) {
      const { sessionId, key } = this.before.get(removal.item) ?? {};
      if (sessionId === undefined || key === undefined) {
        others.push(removal);
        continue;
      }
      this.taken.set(removal.item, removal.version);
      await this.intake.add(this.intake.projectOf({ id: sessionId, source: '' }), {
        sessions: [],
        retracted: [{ sessionId, key }],
      });
    }
    return others;
  }

  async finish(): Promise<number> {
    const { intake, run } = this;
    await intake.finish();
    const { sessions } = run.engine.inventoryOf(run.store);
    // Facts wait for a turn of their session.
    for (const sent of this.latestFacts.filter(({ facts }) => sessions.has(facts.id))) {
      this.taken.set(itemOf.session(sent.facts.id), sent.version);
      const admitted = run.gate.admitSession({ ...sent.facts, turns: [] }, sent.project);
      await intake.add(this.projectOf(sent), { sessions: admitted.sessions, manner: 'receive' });
    }
    await intake.finish();

    const after = await run.holdings();
    await this.buryJoinedRemainders(after);
    let changes = 0;
    for (const [item, { rank, hash }] of this.taken) {
      const local = after.get(item)?.hash;
      run.ledger.agreed[item] = { rank, hash, local: local === REMOVED && hash !== REMOVED ? undefined : local };
      if (local !== this.before.get(item)?.hash) changes++;
    }
    return changes;
  }

  /** A remainder that was joined with this store's holds text that one of the machines has forgotten. */
  private async buryJoinedRemainders(after: Map<string, Holding>): Promise<void> {
    if (this.remainders.size === 0) return;
    const { store, signal } = this.run;
    const stored = new Set(Array.from(after.values(), ({ sessionId, key }) => `${sessionId}\n${key}`));
    const joined = new Set(Array.from(this.remainders.values(), ({ sessionId, key }) => `${sessionId}\n${key}`));
    const buried = [...this.remainders, ...this.before].flatMap(([item, { sessionId = '', key = '' }]) => {
      const isRemainder = (): boolean => item !== tombstoneOf.turn(sessionId, { key });
      const turn = `${sessionId}\n${key}`;
      return joined.has(turn) && stored.has(turn) && !after.has(item) && isRemainder() ? item : [];
    });
    await store.addTombstones(buried, signal);
  }

  /** The path that it had there may be another repository's here. */
  private projectOf({ facts, project }: Sent): ProjectRoot {
    if (this.projects.has(facts.id)) return this.projects.get(facts.id)!;
    const path = cleanText(project.path);
    const here = facts.repository && repositoryAt(path);
    const stated =
      here && here !== facts.repository
        ? { path: `${path}@${cleanText(facts.repository ?? '')}`, isRoot: true }
        : { ...project, path };
    const root = this.intake.projectOf(facts, stated);
    this.projects.set(facts.id, root);
    return root;
  }
}
