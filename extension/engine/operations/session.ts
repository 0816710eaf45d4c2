import * as z from 'zod';
import type { UsagePoint } from '../../core/briefing/usage';
import { isoTime } from '../../core/time/dates';
import { resumeCommandOf } from '../../core/sessions/resumeCommand';
import { speakerOf, type Speaker, type Turn } from '../../core/sessions/session';
import type { TouchedFile } from '../../core/sessions/touchedFiles';
import { measure, sessionUsageOf, WINDOW_INPUT, type Measured } from '../briefing/measure';
import { findSession, notFound, turnsOf } from '../inventory/lookup';
import { filesTouchedBy } from './fileHistory';
import { sessionEntryOf, type SessionEntry } from './listings';
import { defineOperation } from './operation';

const SHOWN_CHARS = 6000;
const MAX_POINTS = 400;

export interface TurnEntry extends Pick<
  Turn,
  'key' | 'kind' | 'text' | 'output' | 'outcome' | 'exitCode' | 'subagentId'
> {
  speaker: Speaker;
  time: string;
  /** The text or the output is longer than this; `show` has all of it. */
  isCut: boolean;
}

export interface SessionDetail {
  session: SessionEntry;
  subagents: SessionEntry[];
  /** A page of `session.turns`. */
  turns: TurnEntry[];
  offset: number;
  /** By it and its subagents, the most edited first. */
  files: TouchedFile[];
  usage: Measured & { points: UsagePoint[] };
  resumeCommand?: string;
}

export const session = defineOperation({
  description: 'Describe one session: its turns, the files that it touched, and how its context filled.',
  input: z.strictObject({
    id: z.string().min(1).describe('The id of the session.'),
    offset: z.int().min(0).default(0).describe('The first turn to give.'),
    turn: z.string().optional().describe('The key of a turn. The page that holds it is given instead.'),
    limit: z.int().min(0).max(5000).default(200).describe('The most turns to give.'),
    editorWindows: WINDOW_INPUT.editorWindows,
  }),
  run: (engine, { id, turn, limit, editorWindows, ...input }) =>
    engine.read((inventory, store): SessionDetail => {
      const found = findSession(inventory, id);
      if (!found) throw notFound('session', id);
      const family = inventory.familyOf(found);
      const measured = measure({ inventory, store, session: found }, { editorWindows }, engine.config());
      const turns = turnsOf(inventory, store, found);
      const at = turns.findIndex(({ key }) => key === turn);
      const offset = at < 0 ? input.offset : at - (at % Math.max(1, limit));
      return {
        offset,
        session: sessionEntryOf(found),
        subagents: family.slice(1).map(sessionEntryOf),
        turns: turns.slice(offset, offset + limit).map(turnEntryOf),
        files: combined(family.flatMap((member) => filesTouchedBy(inventory, store, member))),
        usage: { ...measured, points: thinned(sessionUsageOf(inventory, store, found).points) },
        resumeCommand: resumeCommandOf(found, engine.environment.platform === 'win32' ? 'powershell' : 'posix'),
      };
    }),
});

function turnEntryOf({ key, kind, timeMs, text, output, outcome, exitCode, subagentId }: Turn): TurnEntry {
  return {
    ...{ key, kind, outcome, exitCode, subagentId },
    speaker: speakerOf(kind),
    time: isoTime(timeMs),
    text: text.slice(0, SHOWN_CHARS).toWellFormed(),
    output: output?.slice(0, SHOWN_CHARS).toWellFormed(),
    isCut: Math.max(text.length, output?.length ?? 0) > SHOWN_CHARS,
  };
}

function combined(files: TouchedFile[]): TouchedFile[] {
  const byPath = new Map<string, TouchedFile>();
  for (const file of files) {
    const { edits = 0, reads = 0, lastAtMs = 0 } = byPath.get(file.path) ?? {};
    byPath.set(file.path, {
      path: file.path,
      edits: edits + file.edits,
      reads: reads + file.reads,
      lastAtMs: Math.max(lastAtMs, file.lastAtMs),
    });
  }
  return [...byPath.values()].sort((a, b) => b.edits - a.edits || b.lastAtMs - a.lastAtMs);
}

/** Keeps every compaction, the peak before it, and the last point. */
function thinned(points: UsagePoint[]): UsagePoint[] {
  const stride = Math.ceil(points.length / MAX_POINTS);
  return points.filter(
    (point, at) => at % stride === 0 || point.isCompaction || at === points.length - 1 || points[at + 1].isCompaction,
  );
}
