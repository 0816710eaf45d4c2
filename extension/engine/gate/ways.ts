import type { ReadSession } from '../../core/sessions/transcript';

interface WayIn {
  /** The tombstones that keep things out. Machines that sync must end equal, so there only those that they share do. */
  heeds: 'tombstones' | 'keptOut';
  /** It brings words that are given at this moment, which incognito refuses. A transcript's are judged by their times. */
  isSaidNow?: boolean;
  /** It brings back what this store held. An exclusion removes nothing, so none applies. */
  wasStoredHere?: boolean;
}

export type Way = 'transcript' | 'import' | 'sync' | 'command' | 'tool' | 'repair';

/** Every way into the store. */
export const WAYS: Record<Way, WayIn> = {
  transcript: { heeds: 'keptOut' },
  import: { heeds: 'keptOut' },
  sync: { heeds: 'tombstones' },
  command: { heeds: 'tombstones', isSaidNow: true },
  tool: { heeds: 'tombstones', isSaidNow: true },
  repair: { heeds: 'tombstones', wasStoredHere: true },
};

export type Refusal = 'excluded' | 'incognito' | 'forgotten';

declare const ADMITTED: unique symbol;

/** Only the gate makes one, and the shards take no other. */
export type Admitted = ReadSession & { [ADMITTED]: true };
