import type { Selection } from '../packing/selection';
import type { Ranking } from '../ranking/ranking';
import { plainText } from '../text/plainText';
import { shorten } from '../text/shorten';
import { isoTime } from '../time/dates';
import type { Lead } from './context';

const MAX_LEADS = 2;
const PREVIEW_CHARS = 60;
const LEAST_CHANCE = 0.001;

/** The best passage of each of the next sessions that the answer takes nothing from. */
export function leadsOf(ranking: Ranking, selection: Selection): Lead[] {
  const { corpus } = ranking;
  const seen = new Set(selection.chunks.map((chunk) => corpus.sessionOf(chunk)));
  const leads: Lead[] = [];
  for (const chunk of ranking.candidates) {
    if (leads.length === MAX_LEADS || ranking.chanceOf(chunk) < LEAST_CHANCE) break;
    const isRepeat = selection.drops.get(chunk)?.reason === 'duplicate';
    if (seen.has(corpus.sessionOf(chunk)) || selection.isExcluded(chunk) || isRepeat) continue;
    seen.add(corpus.sessionOf(chunk));
    const { id, session, turn, text } = corpus.passageOf(chunk);
    const preview = shorten(corpus.isDialogue(chunk) ? plainText(text) : text, PREVIEW_CHARS);
    leads.push({ id, sessionId: session.id, time: isoTime(turn.timeMs), preview });
  }
  return leads;
}
