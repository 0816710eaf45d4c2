import { ruleSetsOf } from '../../core/redaction/redact';
import type { Holding } from '../../core/sync/plan';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import type { Gate } from '../gate/gate';
import type { SyncFolder } from './folder';
import { holdingsOf } from './holdings';
import type { Ledger } from './ledger';

/** What the steps of one sync share. */
export class Run {
  constructor(
    readonly engine: Engine,
    readonly store: Store,
    readonly ledger: Ledger,
    readonly folder: SyncFolder,
    readonly gate: Gate,
    readonly signal: AbortSignal,
  ) {}

  get redactedBy(): string {
    return ruleSetsOf(this.gate.mode).join();
  }

  holdings(): Promise<Map<string, Holding>> {
    return this.engine.read((inventory, store) => holdingsOf(inventory, store, this.ledger));
  }
}
