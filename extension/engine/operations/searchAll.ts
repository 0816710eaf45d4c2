import * as z from 'zod';
import type { Quality } from '../../core/answers/context';
import type { FactItem } from '../../core/facts/factItem';
import { termsOf } from '../../core/indexing/terms';
import { shorten } from '../../core/text/shorten';
import { QUERY } from '../questions/inputs';
import { PROJECT_SCOPE } from '../scope/scope';
import { errors } from './errors';
import { notes, type NoteEntry } from './notes';
import { defineOperation } from './operation';
import { search } from './questions';
import { strategies } from './strategies';

const KINDS = ['facts', 'history', 'notes', 'errors', 'strategies'] as const;
/** Room for ten usual passages, and none for a giant one. */
const HISTORY_BUDGET = 2000;
const NOTE_CHARS = 600;
const MIN_NOTE_SHARE = 0.25;

export interface Found {
  facts?: (Pick<FactItem, 'id' | 'label' | 'text' | 'status' | 'time' | 'otherBranch'> & { sessionId: string })[];
  history?: { id: string; sessionId: string; time: string; speaker: string; score: number; text: string }[];
  notes?: Pick<NoteEntry, 'id' | 'priority' | 'file' | 'text'>[];
  errors?: {
    id: string;
    signature: string;
    error: string;
    solution: string;
    confidence: number;
    occurrences: number;
  }[];
  strategies?: { insight: string; category: string; sessionId: string }[];
  /** Of the facts and the history. */
  quality?: Quality;
  warnings: string[];
}

export const searchAll = defineOperation({
  description: 'Look in facts, history, notes, known errors and strategies at once, for the best few of each.',
  input: z.strictObject({
    query: QUERY.trim().min(1).describe('A question, an error message or a few keywords.'),
    kinds: z
      .array(z.enum(KINDS))
      .min(1)
      .default([...KINDS])
      .describe('Where to look. The default is everywhere.'),
    limit: z.int().min(1).max(10).default(3).describe('The most results of each kind.'),
    ...PROJECT_SCOPE,
  }),
  async run(engine, { query, kinds, limit, ...scope }, caller): Promise<Found> {
    const found: Found = { warnings: [] };
    if (kinds.includes('facts') || kinds.includes('history')) {
      const { facts, items, quality, warnings } = await search.run(
        engine,
        { ...scope, query, budget: HISTORY_BUDGET },
        caller,
      );
      const best = items.sort((a, b) => b.score - a.score).slice(0, limit);
      Object.assign(found, { quality, warnings });
      // Facts take the place of the passages that say the same, so history alone would lack its answer.
      if (kinds.includes('facts') || facts.length > 0)
        found.facts = facts.slice(0, limit).map(({ id, label, text, status, time, otherBranch, sources }) => ({
          ...{ id, label, text, status, time, otherBranch },
          sessionId: sources[0].sessionId,
        }));
      if (kinds.includes('history'))
        found.history = best.map(({ id, sessionId, time, speaker, score, text }) => ({
          id,
          sessionId,
          time,
          speaker,
          score,
          text,
        }));
    }
    if (kinds.includes('notes')) {
      const best = matchingNotes((await notes.run(engine, scope, caller)).notes, query).slice(0, limit);
      found.notes = best.map(({ id, priority, file, text }) => ({
        id,
        priority,
        file,
        text: shorten(text, NOTE_CHARS),
      }));
    }
    if (kinds.includes('errors')) {
      const best = (await errors.run(engine, { ...scope, query }, caller)).patterns.slice(0, limit);
      found.errors = best.map(({ id, signature, error, solution, confidence, occurrences }) => ({
        id,
        signature,
        error,
        solution,
        confidence,
        occurrences,
      }));
    }
    if (kinds.includes('strategies')) {
      const best = (await strategies.run(engine, { ...scope, query, limit }, caller)).strategies;
      found.strategies = best.map(({ insight, category, sessionId }) => ({ insight, category, sessionId }));
    }
    return found;
  },
});

function matchingNotes(all: NoteEntry[], query: string): NoteEntry[] {
  const asked = [...new Set(termsOf(query))];
  return all
    .map((note) => {
      const terms = new Set(termsOf(`${note.text} ${note.file ?? ''}`));
      return { note, shared: asked.filter((term) => terms.has(term)).length };
    })
    .filter(({ shared }) => shared >= 2 || (shared > 0 && shared >= asked.length * MIN_NOTE_SHARE))
    .sort((a, b) => b.shared - a.shared)
    .map(({ note }) => note);
}
