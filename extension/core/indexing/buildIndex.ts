import { hash53 } from '../text/hash';
import { bodyOf, TURN_KINDS, type Turn, type SessionPart } from '../sessions/session';
import { openingOf } from '../sessions/titles';
import { chunkTurn } from './chunking';
import { wantsVector } from './embeddingInput';
import { linksOf } from './links';
import { PostingsBuilder } from './postings';
import { CHUNK_FLAGS, type PartSummary, type SegmentIndex, type TurnColumns } from './segment';
import { traitsOf } from './traits';
import { foldersOf } from '../projects';

/** Raise it with any change to what `buildIndex` gives: shards are then rebuilt from their turns. */
export const INDEX_VERSION = 5;

export function buildIndex(sessionParts: SessionPart[]): SegmentIndex {
  const postings = new PostingsBuilder();
  const columns: Record<keyof SegmentIndex['chunks'], number[]> = {
    turn: [],
    start: [],
    end: [],
    termCount: [],
    flags: [],
  };
  let row = 0;
  const parts = sessionParts.map((part): PartSummary => {
    const firstTurn = row;
    const firstChunk = columns.turn.length;
    part.turns.forEach((turn, position) => {
      const body = bodyOf(turn);
      const turnFlags = flagsOf(turn, part.turns[position + 1]);
      for (const { start, end } of chunkTurn(turn)) {
        columns.turn.push(row);
        columns.start.push(start);
        columns.end.push(end);
        columns.termCount.push(postings.add(body, start, end));
        const vectorFlag = wantsVector(turn, start) ? CHUNK_FLAGS.wantsVector : 0;
        const traits = traitsOf(turn, body.slice(start, end), turnFlags === CHUNK_FLAGS.conclusion);
        columns.flags.push(turnFlags | traits | vectorFlag | (start > turn.text.length ? CHUNK_FLAGS.output : 0));
      }
      row++;
    });
    return { ...describePart(part), firstTurn, firstChunk, chunkCount: columns.turn.length - firstChunk };
  });
  return {
    parts,
    turns: turnColumnsOf(sessionParts.flatMap((part) => part.turns)),
    chunks: {
      turn: Uint32Array.from(columns.turn),
      start: Uint32Array.from(columns.start),
      end: Uint32Array.from(columns.end),
      termCount: Uint16Array.from(columns.termCount),
      flags: Uint16Array.from(columns.flags),
    },
    postings: postings.build(),
    links: sessionParts.flatMap(linksOf),
  };
}

/** Tombstones rest on it, so it must never change. A fork may have copied a call before its output came. */
export function identityOf({ key, text }: Turn): number {
  return hash53(`${key}\n${text.length}\n${text.slice(0, 200)}`);
}

export function charsOf(turn: Turn): number {
  return turn.text.length + (turn.output?.length ?? 0);
}

function flagsOf(turn: Turn, next: Turn | undefined): number {
  if (turn.outcome === 'failed') return CHUNK_FLAGS.failed;
  return turn.kind === 'reply' && (!next || next.kind === 'prompt') ? CHUNK_FLAGS.conclusion : 0;
}

function describePart({ turns, ...facts }: SessionPart): Omit<PartSummary, 'firstTurn' | 'firstChunk' | 'chunkCount'> {
  const promptPeaks = new Map<string, number>();
  for (const { model, usage } of turns)
    if (model && usage) promptPeaks.set(model, Math.max(promptPeaks.get(model) ?? 0, usage.promptTokens));
  return {
    ...facts,
    opening: openingOf(turns),
    promptPeaks: [...promptPeaks],
    folders: [...new Set(turns.flatMap(({ files = [], folder }) => foldersOf(files).concat(folder ?? [])))],
    startedAtMs: turns.reduce((earliest, turn) => Math.min(earliest, turn.timeMs), turns.at(0)?.timeMs ?? 0),
    endedAtMs: turns.reduce((latest, turn) => Math.max(latest, turn.timeMs), 0),
    turnCount: turns.length,
    chars: turns.reduce((sum, turn) => sum + charsOf(turn), 0),
  };
}

function turnColumnsOf(turns: Turn[]): TurnColumns {
  return {
    keyHash: new Float64Array(turns.map((turn) => hash53(turn.key))),
    identity: new Float64Array(turns.map(identityOf)),
    timeMs: new Float64Array(turns.map((turn) => turn.timeMs)),
    kind: new Uint8Array(turns.map((turn) => TURN_KINDS.indexOf(turn.kind))),
  };
}
