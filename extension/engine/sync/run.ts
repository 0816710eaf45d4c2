import type { Decision } from '../../core/records/kinds';
import { ruleSetsOf } from '../../core/redaction/redact';
import type { SessionFacts } from '../../core/sessions/session';
import type { ProjectRoot } from '../../store/shardTruth';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import type { Exclusions } from '../gate/exclusions';
import type { SyncFolder } from './folder';
import { holdingsOf, type Holding, type SyncedKind } from './holdings';
import type { Ledger } from './ledger';

/** What the steps of one sync share. */
export class Run {
  constructor(
    readonly engine: Engine,
    readonly store: Store,
    readonly ledger: Ledger,
    readonly folder: SyncFolder,
    readonly exclusions: Exclusions,
    readonly signal: AbortSignal,
  ) {}

  get redactedBy(): string {
    return ruleSetsOf(this.engine.config()['redaction.mode']).join();
  }

  holdings(): Promise<Map<string, Holding>> {
    return this.engine.read((inventory, store) => holdingsOf(inventory, store, this.ledger));
  }

  /** What this machine excludes neither leaves it nor enters it. */
  excludesSession(facts: Omit<SessionFacts, 'id'>, project: ProjectRoot): boolean {
    const { exclusions } = this;
    if (exclusions.hasSource(facts.source)) return true;
    if (!exclusions.hasProjects) return false;
    const home = { path: this.engine.inventoryOf(this.store).homeOf(project), isRoot: true };
    return [project, home].some((root) => exclusions.marksOf(facts, root) !== undefined);
  }

  excludesDecision(value: Decision<SyncedKind>, source = ''): boolean {
    const { map } = this.engine.inventoryOf(this.store);
    const note = 'createdAtMs' in value ? value : undefined;
    return ('from' in value ? [value.from, value.into] : [note?.project]).some(
      (path) =>
        path !== undefined &&
        this.excludesSession(
          { source, repository: note?.repository ?? map.repositoryOf(path) },
          { path, isRoot: true },
        ),
    );
  }
}
