import * as z from 'zod';
import { agentOf } from '../../core/sessions/agents';
import { bodyOf } from '../../core/sessions/session';
import { plainText } from '../../core/text/plainText';
import { shorten } from '../../core/text/shorten';
import { isoTime } from '../../core/time/dates';
import { readActivity, type Activity, type Given } from '../../store/activityLog';
import { notesIn } from '../briefing/notes';
import { findChunk } from '../inventory/lookup';
import { knownErrorsIn } from '../learning';
import { PROJECT_SCOPE } from '../scope/scope';
import { workplaceOf } from '../scope/workplace';
import { decide } from './decide';
import { defineOperation } from './operation';
import { knowledgeOf } from '../facts/knowledgeOf';

const PREVIEW_CHARS = 160;

interface ActivityEntry extends Pick<Activity, 'source' | 'sessionId' | 'occasion' | 'tokens'> {
  time: string;
  agent: string;
  /** A few words. */
  why: string;
  given: (Given & { preview: string; isMuted: boolean })[];
}

export const activity = defineOperation({
  description: 'List what memory gave to agents, the latest first.',
  input: z.strictObject({
    limit: z.int().min(1).max(200).default(20).describe('The most entries to list.'),
    ...PROJECT_SCOPE,
  }),
  run: (engine, input, caller) =>
    engine.read((inventory, store): { entries: ActivityEntry[] } => {
      const { path, projects } = workplaceOf(inventory, input, caller, engine.environment.homeDir);
      const notes = notesIn(inventory, store, path);
      const knowledge = knowledgeOf(inventory, store);
      const errors = knownErrorsIn(inventory, store, projects, engine.config());
      const textOf = ({ kind, id, sessionId = '' }: Given): string | undefined => {
        if (kind === 'note') return notes.find((note) => note.id === id)?.text;
        const session = inventory.sessions.get(sessionId);
        if (!session || (path && session.project !== path)) return undefined;
        if (kind === 'fact') {
          const head = knowledge?.find(id);
          return head === undefined ? undefined : knowledge?.knownAt(head).text;
        }
        if (kind === 'standing') return `How “${session.title}” stood`;
        if (kind === 'error')
          return errors.flatMap((known) => (known.id === id ? `${known.error} → ${known.solution}` : [])).at(0);
        const found = findChunk(inventory, store, id);
        return found && bodyOf(found.turn).slice(found.start, found.end);
      };
      const entries: ActivityEntry[] = [];
      for (const entry of readActivity(store.layout).reverse()) {
        const { atMs, source, sessionId, occasion, tokens } = entry;
        const given = entry.given.flatMap((item) => {
          const text = textOf(item);
          return text
            ? {
                ...item,
                preview: shorten(plainText(text), PREVIEW_CHARS),
                isMuted: inventory.decisions.of('muted').has(item.id),
              }
            : [];
        });
        if (given.length === 0) continue;
        const agent = agentOf(source).label;
        if (
          entries.push({
            time: isoTime(atMs),
            source,
            agent,
            sessionId,
            occasion,
            why: whyOf(entry),
            tokens,
            given,
          }) === input.limit
        )
          break;
      }
      return { entries };
    }),
});

export const mute = defineOperation({
  description: 'Mark a passage, note or known error as not useful, so that no hook brings it up again.',
  input: z.strictObject({
    id: z
      .string()
      .regex(/^[\da-f]{10,14}$/, 'Give an id from "retrace activity"')
      .describe('Its id, as "activity" lists it.'),
    undo: z.boolean().default(false).describe('Let it come back.'),
  }),
  run: (engine, { id, undo }, caller) =>
    decide(engine, caller, (records) => {
      if (undo) records.remove('muted', id);
      else records.put('muted', id, { atMs: Date.now() });
      return { id };
    }),
});

function whyOf({ occasion, tool, chance = 0 }: Activity): string {
  return {
    start: 'A session started',
    compaction: 'It had compacted',
    prompt: `A prompt matched, ${Math.round(100 * chance)}% sure`,
    failure: 'A command failed',
    tool: `It called ${tool}`,
  }[occasion];
}
