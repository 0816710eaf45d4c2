import type { Turn } from '../sessions/session';
import { CHUNK_FLAGS } from './segment';

const MAX_NARRATION_CHARS = 300;
const MIN_STATEMENT_CHARS = 70;

/** The cues are English. Text in other languages has none of these traits, which neither helps nor hurts it much. */
const ANNOUNCES = /\b(?:let me|let['’]s|I['’]ll|I will|I need to|I['’]m going to)\b|^now\b|:\s*$/i;
const GIVES_REASON =
  /\b(?:because|since|caused?s?|reason|due to|so that|rather than|turns out|found (?:it|the)|the (?:real )?(?:issue|problem|bug))\b/i;
const TELLS_CHANGE = /\b(?:fix(?:ed)?|added|removed|changed|now)\b/i;
const REVERSES =
  /\b(?:no longer|any ?more|instead|(?:remov|renam|replac)(?:e|ed)|(?:revert|switch)(?:ed)?|drop(?:ped)?)\b/i;
const SHOWS_ERROR = /error\b|\b(?:fatal|fail(?:ed)?|panic|conflict|exception)\b|\.\w{1,5}:\d+:\d/i;

/** What kind of statement a chunk is, as bits of `CHUNK_FLAGS`. Ranking and chains cannot afford to read the text. */
export function traitsOf(turn: Turn, text: string, isConclusion: boolean): number {
  if (turn.kind === 'command') return SHOWS_ERROR.test(text) ? CHUNK_FLAGS.showsError : 0;
  if (turn.kind !== 'prompt' && turn.kind !== 'reply') return 0;
  const givesReason = GIVES_REASON.test(text);
  const isAside = turn.kind === 'reply' && !isConclusion && turn.text.length <= MAX_NARRATION_CHARS;
  return (
    (isAside && !givesReason && isOnlyAnnouncement(text) ? CHUNK_FLAGS.narration : 0) |
    (/[?？]$/.test(text) ? CHUNK_FLAGS.asks : 0) |
    (givesReason ? CHUNK_FLAGS.givesReason : 0) |
    (isConclusion && TELLS_CHANGE.test(text) ? CHUNK_FLAGS.tellsChange : 0) |
    (REVERSES.test(text) ? CHUNK_FLAGS.reverses : 0) |
    (text.includes('```') ? CHUNK_FLAGS.code : 0) |
    (/^\|/m.test(text) ? CHUNK_FLAGS.table : 0)
  );
}

/** "Good. Let me run the tests:" is one. "The cache holds stale rows after a deploy… Let me clear it:" is not. */
export function isOnlyAnnouncement(text: string): boolean {
  const sentences = text.split(/(?<=[.!])\s+/);
  const stated = sentences.filter((sentence) => !ANNOUNCES.test(sentence));
  return stated.length < sentences.length && stated.join(' ').length < MIN_STATEMENT_CHARS;
}
