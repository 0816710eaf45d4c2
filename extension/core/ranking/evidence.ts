import type { Corpus } from '../indexing/corpus';
import { termsOf } from '../indexing/terms';
import type { PackedVector } from '../indexing/vectors';
import { projectNameOf } from '../projects';
import type { SessionInfo } from '../sessions/sessionInfo';
import { scoreChunks, scoreGroups, type KeywordScores } from './bm25';
import { VectorScores } from './nearest';
import type { TermHits } from './termHits';

const KEYWORD_SHARE_OF_MATCH = 0.35;
/** A chunk without a vector gets the similarity that chunks with its keyword score have on average. */
export const SIMILARITY_FROM_KEYWORDS = { floor: 0.3, slope: 0.6 };
/** So that the best of a scope in which nothing is near does not pass for a close match. */
const LEAST_BEST_COSINE = 0.25;

const labelsBySession = new WeakMap<SessionInfo, { title: Set<string>; place: Set<string> }>();

/** How one question matches the scope, at each level: chunk, exchange and session. */
export class Evidence {
  readonly keywords: KeywordScores;
  readonly vectors?: VectorScores;
  /** The best chunks by keywords, best first. */
  readonly keywordLeaders: number[];
  readonly exchangeKeywords: Float32Array;
  readonly sessionKeywords: Float32Array;
  /** For each session, that of its best chunk. */
  readonly sessionMatch: Float32Array;
  readonly sessionSimilarity: Float32Array;
  readonly cosineScale: number;
  private readonly labelMatches = new Map<SessionInfo, { title: number; place: number }>();
  private readonly sharesByMask = new Map<number, number>();

  constructor(
    readonly corpus: Corpus,
    readonly terms: TermHits[],
    vector: PackedVector | undefined,
    readonly allowed?: Uint8Array,
  ) {
    this.keywords = scoreChunks(corpus, terms, allowed);
    this.keywordLeaders = this.keywords.leaders;
    const groups = scoreGroups(corpus, terms);
    this.exchangeKeywords = groups.exchanges;
    this.sessionKeywords = groups.sessions;
    this.vectors = vector && new VectorScores(corpus, vector, allowed);
    this.cosineScale = 1 / Math.max(LEAST_BEST_COSINE, this.vectors?.bestCosine ?? 0);

    this.sessionMatch = new Float32Array(corpus.sessions.length).fill(this.matchOf(undefined));
    this.sessionSimilarity = new Float32Array(corpus.sessions.length).fill(SIMILARITY_FROM_KEYWORDS.floor);
    for (const chunk of [...this.keywordLeaders, ...(this.vectors?.nearest ?? [])]) {
      const session = corpus.bySession.groupOf[chunk];
      this.sessionMatch[session] = Math.max(this.sessionMatch[session], this.matchOf(chunk));
      this.sessionSimilarity[session] = Math.max(this.sessionSimilarity[session], this.similarityOf(chunk));
    }
  }

  keywordRankOf(chunk: number): number | undefined {
    return this.keywordLeaders.indexOf(chunk) + 1 || undefined;
  }

  /** The cosine as a share of the best one; from the keywords, on the same scale, for a chunk without a vector. */
  similarityOf(chunk: number): number {
    const cosine = this.vectors?.cosineOf(chunk);
    if (cosine !== undefined) return Math.max(0, cosine) * this.cosineScale;
    return SIMILARITY_FROM_KEYWORDS.floor + SIMILARITY_FROM_KEYWORDS.slope * this.keywords.scores[chunk];
  }

  /** Keywords and similarity in one number, from 0 to 1. No chunk at all matches as an unrelated one does. */
  matchOf(chunk: number | undefined): number {
    if (chunk === undefined) return (1 - KEYWORD_SHARE_OF_MATCH) * SIMILARITY_FROM_KEYWORDS.floor;
    return (
      KEYWORD_SHARE_OF_MATCH * this.keywords.scores[chunk] + (1 - KEYWORD_SHARE_OF_MATCH) * this.similarityOf(chunk)
    );
  }

  /** The share of the question's terms within `reach` chunks, each counting for less the farther off it is. */
  coverageAround(chunk: number, reach: number): number {
    const { masks } = this.keywords;
    const { groupOf } = this.corpus.bySession;
    const first = Math.max(0, chunk - reach);
    const last = Math.min(masks.length - 1, chunk + reach);
    let seen = 0;
    let coverage = 0;
    for (let distance = 0; distance <= reach; distance++) {
      const [before, after] = [chunk - distance, chunk + distance];
      let fresh = before >= first && groupOf[before] === groupOf[chunk] ? masks[before] : 0;
      if (after <= last && groupOf[after] === groupOf[chunk]) fresh |= masks[after];
      fresh &= ~seen;
      if (fresh === 0) continue;
      seen |= fresh;
      coverage += this.shareOf(fresh) * (1 - distance / (reach + 1));
    }
    return coverage;
  }

  /** The share of the question that the title holds, and whether it names the session's project or program. */
  labelMatchOf(session: SessionInfo): { title: number; place: number } {
    const known = this.labelMatches.get(session);
    if (known) return known;
    let labels = labelsBySession.get(session);
    if (!labels) {
      const place = new Set(termsOf(`${projectNameOf(session.project)} ${session.source.split('-')[0]}`));
      labelsBySession.set(session, (labels = { title: new Set(termsOf(session.title)), place }));
    }
    const { title, place } = labels;
    const match = {
      title: this.terms.reduce((sum, { term }, at) => sum + (title.has(term) ? this.keywords.shares[at] : 0), 0),
      place: Number(this.terms.some(({ term }) => place.has(term))),
    };
    this.labelMatches.set(session, match);
    return match;
  }

  private shareOf(mask: number): number {
    let share = this.sharesByMask.get(mask);
    if (share === undefined) {
      share = this.keywords.shares.reduce((sum, value, at) => sum + (mask & (1 << at) ? value : 0), 0);
      this.sharesByMask.set(mask, share);
    }
    return share;
  }
}
