import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { bodyOf } from '../../core/sessions/session';
import { pageOf } from '../../core/text/paging';
import { sessionMarkdown } from '../../core/sessions/sessionMarkdown';
import { findChunk, findSession, notFound, turnsOf } from '../inventory/lookup';
import { defineOperation } from './operation';

/** A surface puts the page between the markers. */
const MARKER_TOKENS = 14;
const MIN_BUDGET = 30;

export interface Shown {
  /** Markdown. */
  text: string;
  title: string;
  sessionId: string;
  /** For a passage, its own text, which stands somewhere in its turn. */
  passage?: string;
  /** Where the rest starts, when the budget did not hold all of it. */
  nextOffset?: number;
}

export const show = defineOperation({
  description: "Show all that is stored of a session and its subagents, or of a passage's whole turn.",
  input: z.strictObject({
    id: z.string().min(1).describe('The id of a session or of a passage.'),
    turn: z.string().optional().describe('With a session: only the turn with this key, as a fact’s source gives it.'),
    budget: z.int().min(0).optional().describe('The most tokens to give at once.'),
    offset: z.int().min(0).default(0).describe('Where to go on from: the nextOffset of the call before.'),
  }),
  async run(engine, { id, turn: turnKey, budget, offset }): Promise<Shown> {
    const whole = await engine.read((inventory, store): Shown => {
      const chunk = findChunk(inventory, store, id);
      const session = chunk?.session ?? findSession(inventory, id);
      if (!session) throw notFound('session or passage', id);
      const turn =
        turnKey === undefined ? chunk?.turn : turnsOf(inventory, store, session).find(({ key }) => key === turnKey);
      if (turnKey !== undefined && !turn)
        throw new RetraceError('not-found', 'That turn is not in memory. Leave it out to see the whole session.');
      const documents = turn
        ? [sessionMarkdown(session, [turn])]
        : inventory.familyOf(session).map((member) => sessionMarkdown(member, turnsOf(inventory, store, member)));
      return {
        text: documents.join('\n'),
        title: session.title,
        sessionId: session.id,
        passage: chunk && bodyOf(chunk.turn).slice(chunk.start, chunk.end),
      };
    });
    if (budget === undefined) return { ...whole, text: whole.text.slice(offset) };
    if (budget < MIN_BUDGET)
      throw new RetraceError('invalid-input', `No page fits in that budget. Raise it to ${MIN_BUDGET} or more.`);
    return { ...whole, ...pageOf(whole.text, offset, budget - MARKER_TOKENS, await engine.tokenCounter()) };
  },
});
