import { randomBytes } from 'node:crypto';
import { statSync } from 'node:fs';
import * as z from 'zod';
import type { Layout } from '../../store/layout';
import { readSyncState } from '../../store/syncState';
import { PACK } from '../../core/sync/pack';
import type { Agreed } from '../../core/sync/plan';

const FILE = z.object({
  stamp: z.string(),
  checksum: z.string(),
  bytes: z.number(),
  key: z.string().optional(),
  versions: z.array(z.tuple([z.string(), z.number(), z.string()])),
  tombstones: z.array(z.string()),
  machine: PACK.shape.machine,
  /** Stand for the forgettings, and the rules of redaction, that it has been held against. */
  checkedAt: z.string().optional(),
  redactedBy: z.string().optional(),
});

const AGREED = z.object({
  rank: z.number(),
  hash: z.string(),
  local: z.string().optional(),
  isUndoable: z.boolean().optional(),
  earlier: z.array(z.string()).optional(),
} satisfies Record<keyof Agreed, z.ZodType>);

const LEDGER = z.object({
  machine: z.string().regex(/^[\da-f]{12}$/),
  store: z.string(),
  folder: z.string(),
  isEncrypted: z.boolean(),
  /** What was in each file when it was read, by its path in the folder. */
  files: z.record(z.string(), FILE),
  agreed: z.record(z.string(), AGREED),
  /** The checksums of other machines' files that are gone, and whose content this one has sent again. */
  replaces: z.array(z.string()),
  /** The number of tombstones that the store has been held against. */
  sweptAt: z.number(),
  /** Stands for all that decides what is refused: the exclusions, and the kinds that this release can read. */
  exclusions: z.string(),
});

/** What a store knows of its sync folder. It holds hashes, never text. */
export type Ledger = z.output<typeof LEDGER>;
export type KnownFile = z.output<typeof FILE>;

export function agreedOn(ledger: Ledger, item: string): Agreed | undefined {
  return ledger.agreed[item];
}

export function readLedger(layout: Layout): Ledger | undefined {
  return readSyncState(layout, 'ledger', LEDGER);
}

/** A copy of a store is another machine. What was agreed holds in any folder. */
export function ledgerFor(layout: Layout, folder: string, saved: Ledger | undefined): Ledger {
  const store = `${layout.root} ${statSync(layout.root).ino}`;
  const machine = saved?.store === store ? saved.machine : randomBytes(6).toString('hex');
  const blank = { isEncrypted: false, files: {}, agreed: {}, replaces: [], sweptAt: 0, exclusions: '' };
  return {
    ...blank,
    ...saved,
    ...(saved?.folder !== folder && { files: {}, replaces: [] }),
    machine,
    store,
    folder,
  };
}
