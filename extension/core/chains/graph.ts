import type { Corpus, CorpusSession } from '../indexing/corpus';
import { hash53 } from '../text/hash';
import type { Anchor, Link, LinkType } from '../indexing/links';

export type Direction = 'back' | 'forward';

export interface Edge {
  chunk: number;
  type: LinkType | 'next';
}

export interface Graph {
  edgesFrom(chunk: number, direction: Direction): Edge[];
}

interface ResolvedLink {
  type: LinkType;
  from: number;
  to: number;
}

/** The order in which things happened: each chunk leads to the next, and links lead between sessions. */
export class SessionGraph implements Graph {
  private readonly sessionsById: Map<string, CorpusSession>;
  private readonly linksBySession = new Map<string, Link[]>();
  private readonly resolved = new Map<CorpusSession, ResolvedLink[]>();

  constructor(private readonly corpus: Corpus) {
    this.sessionsById = new Map(corpus.sessions.map((session) => [session.info.id, session]));
    for (const link of corpus.segments.flatMap(({ segment }) => segment.index.links)) {
      for (const id of new Set([link.from.sessionId, link.to.sessionId])) {
        const links = this.linksBySession.get(id);
        if (links) links.push(link);
        else this.linksBySession.set(id, [link]);
      }
    }
  }

  edgesFrom(chunk: number, direction: Direction): Edge[] {
    const session = this.corpus.sessionOf(chunk);
    const links = this.linksOf(session);
    const [near, far] = direction === 'back' ? (['to', 'from'] as const) : (['from', 'to'] as const);
    const edges: Edge[] = [];
    const neighbour = neighbourIn(session, chunk, direction === 'back' ? -1 : 1);
    const later = direction === 'back' ? chunk : neighbour;
    // What was said after a rewind does not follow from the branch that it abandoned.
    if (neighbour !== undefined && !links.some(({ type, to }) => type === 'rewind' && to === later)) {
      edges.push({ chunk: neighbour, type: 'next' });
    }
    for (const link of links) if (link[near] === chunk) edges.push({ chunk: link[far], type: link.type });
    return edges;
  }

  private linksOf(session: CorpusSession): ResolvedLink[] {
    let links = this.resolved.get(session);
    if (!links) {
      const byTarget = new Map<string, ResolvedLink>();
      for (const link of this.linksBySession.get(session.info.id) ?? []) {
        const from = this.resolve(link.from, 'from');
        const to = this.resolve(link.to, 'to');
        if (from === undefined || to === undefined || from === to) continue;
        // Both sides record a spawn; the one that knows the turn beats the one that knows only the time.
        const target = `${link.type} ${to}`;
        const isGuess = typeof link.from.at === 'object' && 'timeMs' in link.from.at;
        if (!isGuess || !byTarget.has(target)) byTarget.set(target, { type: link.type, from, to });
      }
      this.resolved.set(session, (links = [...byTarget.values()]));
    }
    return links;
  }

  /** A link leaves from the last chunk up to its turn, and arrives at the first chunk from its turn on. */
  private resolve({ sessionId, at }: Anchor, side: 'from' | 'to'): number | undefined {
    const parts = this.sessionsById.get(sessionId)?.parts.filter(({ summary }) => summary.chunkCount > 0) ?? [];
    let last: number | undefined;
    for (const { base, segment, summary } of parts) {
      const { firstChunk, chunkCount, firstTurn, turnCount } = summary;
      if (at === 'start') return base + firstChunk;
      const { turns, chunks } = segment.index;
      const rows = chunks.turn.subarray(firstChunk, firstChunk + chunkCount);
      if (at === 'end' || 'timeMs' in at) {
        const found = at === 'end' ? chunkCount - 1 : rows.findLastIndex((row) => turns.timeMs[row] <= at.timeMs);
        if (found >= 0) last = base + firstChunk + found;
        continue;
      }
      const position = turns.keyHash.subarray(firstTurn, firstTurn + turnCount).indexOf(hash53(at.turnKey));
      if (position < 0) continue;
      const row = firstTurn + position;
      const found =
        side === 'from' ? rows.findLastIndex((other) => other <= row) : rows.findIndex((other) => other >= row);
      return found < 0 ? undefined : base + firstChunk + found;
    }
    return last;
  }
}

function neighbourIn({ parts }: CorpusSession, chunk: number, step: 1 | -1): number | undefined {
  let isPassed = false;
  for (let at = step === 1 ? 0 : parts.length - 1; at >= 0 && at < parts.length; at += step) {
    const first = parts[at].base + parts[at].summary.firstChunk;
    const last = first + parts[at].summary.chunkCount - 1;
    if (isPassed && first <= last) return step === 1 ? first : last;
    if (chunk < first || chunk > last) continue;
    if (chunk + step >= first && chunk + step <= last) return chunk + step;
    isPassed = true;
  }
  return undefined;
}
