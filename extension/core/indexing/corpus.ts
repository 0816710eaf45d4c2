import { chunkIdOf, chunkIdPrefixOf } from './chunkId';
import { defuseMarkers } from '../text/ownOutput';
import { leadInOf } from './leadIn';
import { CHUNK_FLAGS, type ChunkFlag, type PartSummary, type Segment } from './segment';
import { copyOf } from './terms';
import { DIMENSIONS, dotAt, vectorAt, type PackedVector } from './vectors';
import { bodyOf, TURN_KINDS, type Turn, type TurnKind } from '../sessions/session';
import { sessionInfoOf, type SessionInfo } from '../sessions/sessionInfo';

export interface CorpusSegment {
  segment: Segment;
  /** The corpus number of its first chunk. */
  base: number;
}

export interface CorpusSession {
  info: SessionInfo;
  parts: (CorpusSegment & { summary: PartSummary })[];
}

/** A chunk with its text. */
export interface Passage {
  chunk: number;
  id: string;
  text: string;
  session: SessionInfo;
  turn: Omit<Turn, 'text' | 'output' | 'diffRest'>;
  start: number;
  /** What stands between it and the chunk before it in the same turn. */
  gap: string;
  leadIn?: string;
}

/** Chunks taken together, such as those of one session, so that they can be scored as one text. */
export interface Grouping {
  groupOf: Uint32Array;
  termCounts: Float32Array;
}

const MAX_CACHED_PASSAGES = 8000;
const PROMPT = TURN_KINDS.indexOf('prompt');
const REPLY = TURN_KINDS.indexOf('reply');

/** The shards in a question's scope as one collection, in which a chunk is a number. */
export class Corpus {
  readonly size: number;
  readonly segments: CorpusSegment[] = [];
  readonly sessions: CorpusSession[];
  readonly projectCount: number;
  readonly timeMs: Float64Array;
  readonly kind: Uint8Array;
  readonly flags: Uint16Array;
  readonly termCount: Uint16Array;
  readonly bySession: Grouping;
  /** A prompt and all that answers it. */
  readonly byExchange: Grouping;
  readonly totalTerms: number;
  readonly vectorCount: number;
  readonly latestMs: number;
  private readonly segmentOf: Uint16Array;
  private readonly slotOf: Int32Array;
  private readonly passages = new Map<number, Passage>();

  constructor(members: { segment: Segment; project: string }[]) {
    this.size = members.reduce((sum, { segment }) => sum + segment.index.chunks.turn.length, 0);
    this.vectorCount = members.reduce((sum, { segment }) => sum + segment.vectors.keys.length, 0);
    this.projectCount = new Set(members.map(({ project }) => project)).size;
    this.timeMs = new Float64Array(this.size);
    this.kind = new Uint8Array(this.size);
    this.flags = new Uint16Array(this.size);
    this.termCount = new Uint16Array(this.size);
    this.segmentOf = new Uint16Array(this.size);
    this.slotOf = new Int32Array(this.size).fill(-1);
    let base = 0;
    for (const { segment } of members) {
      this.addSegment(segment, base);
      base += segment.index.chunks.turn.length;
    }
    this.sessions = this.collectSessions(members.map(({ project }) => project));

    this.latestMs = this.sessions.reduce((latest, { info }) => Math.max(latest, info.endedAtMs), 0);

    const sessionOf = new Uint32Array(this.size);
    this.sessions.forEach(({ parts }, session) => {
      for (const { base, summary } of parts) {
        sessionOf.fill(session, base + summary.firstChunk, base + summary.firstChunk + summary.chunkCount);
      }
    });
    this.bySession = this.groupingOf(sessionOf, this.sessions.length);
    const startsSession = (chunk: number): boolean => sessionOf[chunk] !== sessionOf[chunk - 1];
    this.totalTerms = this.bySession.termCounts.reduce((sum, count) => sum + count, 0) || 1;
    this.byExchange = this.runsOf(
      (chunk) => startsSession(chunk) || (this.kind[chunk] === PROMPT && this.kind[chunk - 1] !== PROMPT),
    );
  }

  kindOf(chunk: number): TurnKind {
    return TURN_KINDS[this.kind[chunk]];
  }

  hasFlag(chunk: number, flag: ChunkFlag): boolean {
    return (this.flags[chunk] & CHUNK_FLAGS[flag]) !== 0;
  }

  /** Whether it is of a prompt or a reply. */
  isDialogue(chunk: number): boolean {
    return this.kind[chunk] === PROMPT || this.kind[chunk] === REPLY;
  }

  sessionOf(chunk: number): CorpusSession {
    return this.sessions[this.bySession.groupOf[chunk]];
  }

  charsOf(chunk: number): number {
    const { segment, base } = this.segments[this.segmentOf[chunk]];
    return segment.index.chunks.end[chunk - base] - segment.index.chunks.start[chunk - base];
  }

  opensTurn(chunk: number): boolean {
    const { segment, base } = this.segments[this.segmentOf[chunk]];
    const { turn } = segment.index.chunks;
    return chunk === base || turn[chunk - base] !== turn[chunk - base - 1];
  }

  /** For a chunk that has a vector. */
  cosineTo(chunk: number, query: PackedVector): number {
    const slot = this.slotOf[chunk];
    const { values, scales } = this.segments[this.segmentOf[chunk]].segment.vectors;
    return dotAt(query.values, values, slot * DIMENSIONS) * query.scale * scales[slot];
  }

  vectorOf(chunk: number): PackedVector | undefined {
    const slot = this.slotOf[chunk];
    return slot < 0 ? undefined : vectorAt(this.segments[this.segmentOf[chunk]].segment.vectors, slot);
  }

  passageOf(chunk: number): Passage {
    let passage = this.passages.get(chunk);
    if (!passage) {
      if (this.passages.size >= MAX_CACHED_PASSAGES) this.passages.clear();
      const { segment, base } = this.segments[this.segmentOf[chunk]];
      passage = { chunk, ...readPassage(segment, chunk - base, this.sessionOf(chunk).info) };
      this.passages.set(chunk, passage);
    }
    return passage;
  }

  chunksOf({ parts }: CorpusSession): number[] {
    return parts.flatMap(({ base, summary }) =>
      Array.from({ length: summary.chunkCount }, (_, at) => base + summary.firstChunk + at),
    );
  }

  findChunk(id: string): number | undefined {
    return this.sessions
      .filter(({ info }) => id.startsWith(chunkIdPrefixOf(info.id)))
      .flatMap((session) => this.chunksOf(session))
      .find((chunk) => this.passageOf(chunk).id === id);
  }

  private addSegment(segment: Segment, base: number): void {
    const { chunks, turns } = segment.index;
    this.segmentOf.fill(this.segments.length, base, base + chunks.turn.length);
    this.segments.push({ segment, base });
    this.flags.set(chunks.flags, base);
    this.termCount.set(chunks.termCount, base);
    for (let chunk = 0; chunk < chunks.turn.length; chunk++) {
      this.timeMs[base + chunk] = turns.timeMs[chunks.turn[chunk]];
      this.kind[base + chunk] = turns.kind[chunks.turn[chunk]];
    }
    const embedded = segment.vectors.chunks;
    for (let slot = 0; slot < embedded.length; slot++) this.slotOf[base + embedded[slot]] = slot;
  }

  private collectSessions(projects: string[]): CorpusSession[] {
    const byId = new Map<string, { project: string; parts: CorpusSession['parts'] }>();
    this.segments.forEach((member, position) => {
      for (const summary of member.segment.index.parts) {
        const session = byId.get(summary.id) ?? { project: projects[position], parts: [] };
        session.parts.push({ ...member, summary });
        byId.set(summary.id, session);
      }
    });
    return Array.from(byId.values(), ({ project, parts }) => {
      parts.sort((a, b) => a.summary.part - b.summary.part);
      const summaries = parts.map(({ summary }) => summary);
      return { parts, info: sessionInfoOf(summaries, project) };
    });
  }

  private runsOf(startsRun: (chunk: number) => boolean): Grouping {
    const groupOf = new Uint32Array(this.size);
    let group = 0;
    for (let chunk = 1; chunk < this.size; chunk++) groupOf[chunk] = startsRun(chunk) ? ++group : group;
    return this.groupingOf(groupOf, group + 1);
  }

  private groupingOf(groupOf: Uint32Array, groups: number): Grouping {
    const termCounts = new Float32Array(groups);
    for (let chunk = 0; chunk < this.size; chunk++) termCounts[groupOf[chunk]] += this.termCount[chunk];
    return { groupOf, termCounts };
  }
}

function readPassage(segment: Segment, chunk: number, session: SessionInfo): Omit<Passage, 'chunk'> {
  const { turn: rows, start: starts, end: ends } = segment.index.chunks;
  const { text: head, output, diffRest, ...turn } = segment.turnAt(rows[chunk]);
  const body = bodyOf({ text: head, output });
  const start = starts[chunk];
  const text = copyOf(body.slice(start, ends[chunk]));
  const gap = rows[chunk - 1] === rows[chunk] ? copyOf(body.slice(ends[chunk - 1], start)) : '';
  const leadIn = leadInOf(turn.kind, body, start);
  return {
    id: chunkIdOf(session.id, turn.key, start, text),
    // A shard of an earlier release has invisible text until it is redacted again.
    text: defuseMarkers(text),
    session,
    turn,
    start,
    gap,
    leadIn: leadIn && copyOf(defuseMarkers(leadIn)),
  };
}
