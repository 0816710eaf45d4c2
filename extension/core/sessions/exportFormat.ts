import * as z from 'zod';
import { OUTCOMES, TURN_KINDS, type SessionFacts, type Turn } from './session';
import { TOMBSTONE_DIGITS } from '../forgetting/tombstones';

export const EXPORT_TYPE = 'retrace-export';
export const EXPORT_VERSION = 1;

const LATEST_TIME_MS = 253_402_300_799_999;
const optionalText = z.string().optional();

export const FACTS = z.object({
  id: z.string().min(1),
  source: z.string().min(1),
  cwd: optionalText,
  hostFolder: optionalText,
  repository: optionalText,
  title: optionalText,
  branch: optionalText,
  parentId: optionalText,
  parentTurnKey: optionalText,
  agentType: optionalText,
  forkedFrom: optionalText,
  forkedAfter: optionalText,
  windowTokens: z.number().optional(),
} satisfies Record<keyof SessionFacts, z.ZodType>);

export const TURN = z.object({
  key: z.string().min(1),
  kind: z.enum(TURN_KINDS),
  timeMs: z.number().min(0).max(LATEST_TIME_MS),
  text: z.string(),
  output: optionalText,
  diffRest: optionalText,
  tool: optionalText,
  outcome: z.enum(OUTCOMES).optional(),
  exitCode: z.number().optional(),
  files: z.array(z.string()).optional(),
  folder: optionalText,
  model: optionalText,
  usage: z.object({ promptTokens: z.number(), outputTokens: z.number() }).optional(),
  after: optionalText,
  subagentId: optionalText,
  isPartlyForgotten: z.boolean().optional(),
} satisfies Record<keyof Turn, z.ZodType>);

export const PROJECT = z.object({ path: z.string().min(1), isRoot: z.boolean() });
export const TOMBSTONES = z.array(z.string().regex(new RegExp(`^[\\da-f]{${TOMBSTONE_DIGITS}}$`)));

/** One line of an export. */
export const EXPORT_RECORD = z.discriminatedUnion('type', [
  z.object({
    type: z.literal(EXPORT_TYPE),
    version: z.int(),
    /** Stands for the machine and the home folder that it was made in. */
    origin: optionalText,
  }),
  z.object({
    type: z.literal('session'),
    project: PROJECT,
    session: FACTS,
  }),
  z.object({ type: z.literal('turn'), sessionId: z.string(), turn: TURN }),
  z.object({ type: z.literal('decision'), kind: z.string(), id: z.string(), value: z.unknown() }),
  z.object({
    type: z.literal('tombstones'),
    hashes: TOMBSTONES,
    /** They came with another machine's export. */
    isAdopted: z.boolean().optional(),
  }),
  z.object({ type: z.literal('end') }),
]);

export type ExportRecord = z.output<typeof EXPORT_RECORD>;

/** Leaves out what is derived. */
export function factsOf(session: SessionFacts): SessionFacts {
  return FACTS.parse(session);
}
