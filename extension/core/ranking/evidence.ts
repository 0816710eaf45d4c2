import type { Corpus } from '../indexing/corpus';
import { termsOf } from '../indexing/terms';
import type { PackedVector } from '../indexing/vectors';
import { projectNameOf } from '../projects';
import type { SessionInfo } from '../sessions/sessionInfo';
import { scoreChunks, scoreGroups, type KeywordScores } from './bm25';
import { VectorScores } from './nearest';
import { outlineOf, type Outline } from './outline';
import type { Scratch } from './scratch';
import type { TermHits } from './termHits';

const KEYWORD_SHARE_OF_MATCH = 0.35;
/** A chunk without a vector gets the similarity that chunks with its keyword score have on average. */
export const SIMILARITY_FROM_KEYWORDS = { floor: 0.3, slope: 0.6 };
/** So that the best of a scope in which nothing is near does not pass for a close match. */
const LEAST_BEST_COSINE = 0.25;

/** What taking away the mean takes from a similarity, for a chunk without a vector. */
const USUAL_COMMONNESS = 0.25;

const labelsBySession = new WeakMap<SessionInfo, { title: Set<string>; place: Set<string> }>();

/** How one wording of a question matches the scope, at each level: chunk, exchange and session. */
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
  /** For each session, the most of the question's terms that stand together in it. */
  readonly sessionCoverage: Float32Array;
  readonly cosineScale: number;
  readonly outline: Outline;
  private readonly labelMatches = new Map<SessionInfo, { title: number; place: number }>();
  private readonly sharesByMask = new Map<number, number>();

  constructor(
    readonly corpus: Corpus,
    readonly terms: TermHits[],
    vector: PackedVector | undefined,
    scratch: Scratch,
    readonly allowed?: Uint8Array,
  ) {
    this.outline = outlineOf(corpus);
    this.keywords = scoreChunks(corpus, terms, scratch, allowed);
    this.keywordLeaders = this.keywords.leaders;
    const groups = scoreGroups(corpus, terms);
    this.exchangeKeywords = groups.exchanges;
    this.sessionKeywords = groups.sessions;
    this.vectors = vector && new VectorScores(corpus, vector, scratch, allowed);
    this.cosineScale = 1 / Math.max(LEAST_BEST_COSINE, this.vectors?.bestCosine ?? 0);

    this.sessionMatch = new Float32Array(corpus.sessions.length).fill(this.matchOf(undefined));
    this.sessionSimilarity = new Float32Array(corpus.sessions.length).fill(SIMILARITY_FROM_KEYWORDS.floor);
    for (const chunk of [...this.keywordLeaders, ...(this.vectors?.nearest ?? [])]) {
      const session = corpus.bySession.groupOf[chunk];
      this.sessionMatch[session] = Math.max(this.sessionMatch[session], this.matchOf(chunk));
      this.sessionSimilarity[session] = Math.max(this.sessionSimilarity[session], this.similarityOf(chunk));
    }
    this.sessionCoverage = new Float32Array(corpus.sessions.length);
    for (const chunk of this.keywordLeaders) {
      const session = corpus.bySession.groupOf[chunk];
      this.sessionCoverage[session] = Math.max(this.sessionCoverage[session], this.coverageAround(chunk, 1));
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

  /** As `similarityOf`, without what all of the project's texts share. */
  distinctSimilarityOf(chunk: number): number {
    const vector = this.corpus.vectorOf(chunk);
    if (!vector || !this.vectors) return this.similarityOf(chunk) - USUAL_COMMONNESS;
    return this.outline.distinctCosine(vector, this.vectors.query, this.vectors.cosineOf(chunk)) * this.cosineScale;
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
    return this.coverageAlong(undefined, chunk, chunk, reach);
  }

  /** The same along the prompts and replies, stepping over the tool calls between them. */
  coverageInDialogue(chunk: number, reach: number): number {
    return this.coverageAlong(this.outline.dialogue, this.outline.placeInDialogue[chunk], chunk, reach);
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

  /** The share of the question that these terms make up, by their rarity. */
  shareOf(mask: number): number {
    let share = this.sharesByMask.get(mask);
    if (share === undefined) {
      share = this.keywords.shares.reduce((sum, value, at) => sum + (mask & (1 << at) ? value : 0), 0);
      this.sharesByMask.set(mask, share);
    }
    return share;
  }

  /** `path` lists the chunks to walk along, and `place` is where to start in it. Without one, all are walked. */
  private coverageAlong(path: number[] | undefined, place: number, chunk: number, reach: number): number {
    const { masks } = this.keywords;
    const { groupOf } = this.corpus.bySession;
    const end = path ? path.length : masks.length;
    let seen = 0;
    let coverage = 0;
    for (let distance = 0; distance <= reach; distance++) {
      let fresh = 0;
      for (let at = place - distance; at <= place + distance; at += 2 * distance || 1) {
        if (at < 0 || at >= end) continue;
        const other = path ? path[at] : at;
        if (groupOf[other] === groupOf[chunk]) fresh |= masks[other] & ~seen;
      }
      if (fresh === 0) continue;
      seen |= fresh;
      coverage += this.shareOf(fresh) * (1 - distance / (reach + 1));
    }
    return coverage;
  }
}
