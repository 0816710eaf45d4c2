import type { Config } from '../config';
import type { Context } from '../answers/context';
import { CLOSING_MARKER, OPENING_MARKER } from '../text/ownOutput';
import { shorten } from '../text/shorten';
import type { BriefingDocument } from './document';
import type { Note } from './notes';
import type { RoleStatement } from './reasoning';
import type { Shares } from './roles';
import {
  errorsText,
  notesText,
  reasoningText,
  standingHeading,
  standingLines,
  strategiesText,
  type Standing,
} from './wording';
import { summaryCharsIn, type Zone } from './zones';

/** In a tight budget, reasoning and strategies leave most of what is free to the recalled passages. */
const EXTRAS_SHARE = 0.4;
const STRATEGY_CHARS = 500;
const RECALLED_HEADING = '# Recalled history';
const HEADING_TOKENS = 4;

/** What a briefing may draw on, each best first. */
export interface Material {
  zone: Zone;
  shares: Shares;
  notes: Note[];
  notesLimit: number;
  errors: Parameters<typeof errorsText>[0];
  reasoning: RoleStatement[];
  reasoningTokens: number;
  strategies: (Parameters<typeof strategiesText>[0][number] & { id: string })[];
  standing?: Standing;
  /** `given` are ids, of which a kept fact's must not come again. */
  recall(budget: number, given: string[]): Context | undefined;
}

export interface Composed {
  noteIds: string[];
  strategyIds: string[];
  recalled?: Context;
}

/** Fills the document below its head, for the three zones that look anything up. */
export function compose(document: BriefingDocument, material: Material, config: Config): Composed {
  const { zone, shares, notes, standing } = material;
  const chars = summaryCharsIn(zone, config);
  const contextLeft = (): number =>
    Math.min(
      document.budget - document.tokens,
      shares.context - document.tokensIn('head', 'notes', 'standing', 'reasoning', 'strategies'),
    );

  const shown = document.addEntries('notes', notes.slice(0, material.notesLimit), contextLeft(), (chosen) =>
    notesText(chosen, notes.length, chars, zone !== 'conservative'),
  );
  const noteIds = shown.map(({ id }) => id);
  if (zone === 'conservative') return { noteIds, strategyIds: [] };

  document.addEntries('errors', material.errors.slice(0, config['errors.limit']), shares.errors, (chosen) =>
    errorsText(chosen, chars),
  );
  if (standing) {
    document.addEntries('standing', standingLines(standing, chars), contextLeft(), (lines) =>
      [standingHeading(standing), ...lines].join('\n'),
    );
  }
  const extras = Math.floor(contextLeft() * EXTRAS_SHARE);
  document.addEntries('reasoning', material.reasoning, Math.min(material.reasoningTokens, extras), (chosen) =>
    reasoningText(chosen, chars),
  );
  const strategies = document.addEntries(
    'strategies',
    material.strategies.slice(0, config['briefing.strategies']),
    extras - document.tokensIn('reasoning'),
    (chosen) => strategiesText(chosen, zone === 'normal' ? STRATEGY_CHARS : chars),
  );

  // The recalled text's own markers are dropped, which pays for its heading.
  const recalled = material.recall(Math.max(0, contextLeft() - HEADING_TOKENS), noteIds);
  const body = recalled?.text.slice(OPENING_MARKER.length, -CLOSING_MARKER.length).trim();
  const isAdded =
    !!body && document.add('history', `${RECALLED_HEADING}\n${body}`, contextLeft(), recalled?.items.length);
  return {
    noteIds,
    strategyIds: strategies.map(({ id }) => id),
    recalled: recalled && (isAdded ? recalled : { ...recalled, facts: [], items: [], chain: [] }),
  };
}

export function goalLine(goal: string | undefined, config: Config): string {
  return goal ? `\nCurrent goal: ${shorten(goal, summaryCharsIn('wrap-up', config))}` : '';
}
