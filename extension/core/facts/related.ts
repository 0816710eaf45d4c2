import { termsOfWord } from '../indexing/terms';
import { wordsOf } from '../indexing/words';
import type { SessionInfo } from '../sessions/sessionInfo';
import type { DigestEntry } from './digest';
import type { Knowledge } from './knowledge';
import { FactMatch, slotsWith } from './matching';
import type { RelatedFact } from './request';

const MOST_FACTS = 8;
const MOST_OWN_FACTS = 3;
const KEY_WORDS = 30;
/** Of what the session dwells on, a related fact has at least this share. */
const LEAST_COVERAGE = 0.12;

/** The present facts of the project that a digest may confirm or overturn. */
export function relatedFacts(knowledge: Knowledge, session: SessionInfo, entries: DigestEntry[]): RelatedFact[] {
  // A page's claim is not passed on as something that is known.
  const isShown = (slot: number): boolean =>
    knowledge.sessionAt(slot)?.project === session.project &&
    !knowledge.has(slot, 'dropped') &&
    !knowledge.has(slot, 'outside') &&
    knowledge.successorOf(slot) === undefined;
  const isAllowed = Uint8Array.from(knowledge.head, (head, slot) => Number(head === slot && isShown(slot)));
  const match = new FactMatch(knowledge.facts.index, isAllowed, keyWordsOf(knowledge, entries).join(' '), undefined);
  // A later part of a session often changes what an earlier one gave.
  const own = knowledge.heads
    .filter((slot) => isAllowed[slot] && knowledge.sessionAt(slot)?.id === session.id)
    .slice(-MOST_OWN_FACTS);
  return [...new Set([...own, ...match.shortlist.filter((slot) => match.coverageOf(slot) >= LEAST_COVERAGE)])]
    .slice(0, MOST_FACTS)
    .map((slot) => knowledge.knownAt(slot))
    .map(({ row, text, saidAtMs }) => ({
      subject: row.subject,
      text,
      isLater: row.sessionId !== session.id && saidAtMs > session.endedAtMs,
    }));
}

/** The words that the talk returns to and that few facts have. All of its words would favour facts that are merely long. */
function keyWordsOf({ facts: { index } }: Knowledge, entries: DigestEntry[]): string[] {
  const counts = new Map<string, { word: string; count: number }>();
  for (const word of entries
    .filter(({ text }) => /^(?:USER|AGENT)/.test(text))
    .flatMap(({ text }) => wordsOf(text.slice(text.indexOf(' '))))) {
    const term = termsOfWord(word).at(0);
    if (term) counts.set(term, { word, count: (counts.get(term)?.count ?? 0) + 1 });
  }
  return Array.from(counts, ([term, { word, count }]) => {
    const frequency = slotsWith(index.postings, term).length;
    return { word, weight: frequency === 0 ? 0 : Math.log(1 + count) * Math.log(1 + index.ids.length / frequency) };
  })
    .filter(({ weight }) => weight > 0)
    .sort((a, b) => b.weight - a.weight)
    .slice(0, KEY_WORDS)
    .map(({ word }) => word);
}
