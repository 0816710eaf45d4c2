import * as z from 'zod';
import { digest, tombstoneOf } from '../forgetting/tombstones';
import { FACTS, PROJECT, TOMBSTONES, TURN } from '../sessions/exportFormat';
import type { Turn } from '../sessions/session';

/** Of two versions of an item, every machine takes the higher rank, and then the higher hash. */
const VERSION = z.object({ rank: z.int(), hash: z.string() });

/** What one file in a sync folder holds. Each can be read without any other. */
export const PACK = z.object({
  sessions: z.array(
    z.object({
      version: VERSION,
      project: PROJECT,
      facts: FACTS,
      turns: z.array(z.object({ version: VERSION, follows: z.string().optional(), turn: TURN })),
    }),
  ),
  decisions: z.array(
    z.object({
      version: VERSION,
      kind: z.string(),
      id: z.string(),
      value: z.unknown(),
      /** Of a pin: the agent whose words it quotes. */
      source: z.string().optional(),
      /** The hashes of the versions that it was made from. */
      earlier: z.array(z.string()).optional(),
    }),
  ),
  /** Items that were undone, such as a merge. */
  removals: z.array(z.object({ version: VERSION, item: z.string() })),
  tombstones: TOMBSTONES,
  /** A machine's word on itself, in a file that holds nothing else. */
  machine: z
    .object({
      id: z.string(),
      name: z.string(),
      atMs: z.number().min(0).max(8e15),
      /** The checksums of its files, and of others' files whose content it has sent again. */
      files: z.array(z.string()),
      replaces: z.array(z.string()),
    })
    .optional(),
});

export type Pack = z.output<typeof PACK>;
export type Version = z.output<typeof VERSION>;

/** The hash of an item that was undone. */
export const REMOVED = 'removed';

/** What is synced as one, by a name that tells nothing of it. */
export const itemOf = {
  session: tombstoneOf.session,
  /** What is left after a cut is an item of its own: no version of it may undo another's cut. */
  turn: (sessionId: string, turn: Turn): string =>
    turn.isPartlyForgotten ? tombstoneOf.wording(sessionId, turn) : tombstoneOf.turn(sessionId, turn),
  decision: (kind: string, id: string): string => digest('decision', kind, id),
};

export function emptyPack(): Pack {
  return { sessions: [], decisions: [], removals: [], tombstones: [] };
}

export function versionsIn({ sessions, decisions, removals }: Pack): [string, Version][] {
  return [
    ...sessions.flatMap(({ facts, version, turns }): [string, Version][] => [
      [itemOf.session(facts.id), version],
      ...turns.map((one): [string, Version] => [itemOf.turn(facts.id, one.turn), one.version]),
    ]),
    ...decisions.map(({ kind, id, version }): [string, Version] => [itemOf.decision(kind, id), version]),
    ...removals.map(({ item, version }): [string, Version] => [item, version]),
  ];
}

export function isAfter(one: Version, other: Version | undefined): boolean {
  return !other || one.rank > other.rank || (one.rank === other.rank && one.hash > other.hash);
}

/** The same for equal values, whatever the order of their fields. */
export function hashOf(value: object): string {
  const inOrder = (_name: string, field: unknown): unknown =>
    field && typeof field === 'object' && !Array.isArray(field)
      ? Object.fromEntries(Object.entries(field).sort(([a], [b]) => (a < b ? -1 : 1)))
      : field;
  return digest(JSON.stringify(value, inOrder));
}
