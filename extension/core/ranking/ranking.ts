import type { Config } from '../config';
import type { Quality } from '../answers/context';
import type { Corpus } from '../indexing/corpus';
import type { PackedVector } from '../indexing/vectors';
import type { SessionFilter } from '../sessions/sessionInfo';
import { DAY_MS } from '../time/dates';
import type { Topic, TopicMap } from '../topics/topicMap';
import { allowedChunks } from './allowed';
import { Evidence } from './evidence';
import type { Intent } from './intent';
import { findPhrases } from './phrases';
import { judgeQuality, qualityOf } from './quality';
import { shortlist } from './shortlist';
import { SIGNAL_GROUPS, signalsOf, weightsFor, type Signal, type Signals } from './signals';
import { findTerms } from './termHits';
import { TopScores } from './topScores';

const RRF_K = 60;
const RECENCY_HALF_LIFE_MS = 30 * DAY_MS;
/** More than all other signals can differ by in practice: a quoted phrase is an order. */
const PHRASE_BOOST = 10;
const TOPIC = { seeds: 10, clusters: 3, siblings: 5, boost: 0.25 };
/** With no word in common, a cosine below this is what any two texts have. */
const UNRELATED_COSINE = 0.2;
/** A score halves for every five and a half units of relevance below the best. */
const SCORE_SCALE = 8;

export interface Question {
  intent: Intent;
  vector?: PackedVector;
  filter: SessionFilter;
  config: Config;
  topics?: TopicMap;
}

export type Boosts = Record<keyof typeof SIGNAL_GROUPS | 'recency' | 'phrase' | 'topic', number>;

/** The relevance of any chunk to one question, and the chunks with the most. */
export class Ranking {
  readonly evidence: Evidence;
  /** Best first. */
  readonly candidates: number[] = [];
  readonly quality: Quality;
  readonly bestRelevance: number;
  /** The candidates that are there as a topic's siblings. */
  readonly siblings = new Map<number, Topic>();
  readonly phraseShares: Map<number, number>;
  private readonly weights: Signals;
  private readonly relevances = new Map<number, number>();

  constructor(
    readonly corpus: Corpus,
    private readonly question: Question,
    shortlistSize: number,
  ) {
    const { intent, config, filter } = question;
    const retrievers = config['ranking.retrievers'];
    const vector = retrievers === 'keywords' ? undefined : question.vector;
    const terms = retrievers === 'vectors' && vector ? [] : findTerms(corpus, intent.subject);
    const evidence = (this.evidence = new Evidence(corpus, terms, vector, allowedChunks(corpus, filter)));
    this.weights = weightsFor(config);

    const isRelated = evidence.keywordLeaders.length > 0 || (evidence.vectors?.bestCosine ?? 0) > UNRELATED_COSINE;
    const shortlisted = isRelated ? shortlist(evidence, intent, this.weights, shortlistSize) : [];
    this.phraseShares = findPhrases(evidence, intent.phrases, shortlisted);
    this.addCandidates([...shortlisted.filter((chunk) => this.hasGrounds(chunk)), ...this.phraseShares.keys()]);
    if (config['ranking.topics'] && question.topics) this.addSiblings(question.topics);

    this.bestRelevance = this.candidates.length > 0 ? this.relevanceOf(this.candidates[0]) : 0;
    const judged = judgeQuality(evidence, this.candidates);
    this.quality = this.phraseShares.size > 0 ? qualityOf(Math.max(judged.topScore, 0.8)) : judged;
  }

  /** The natural logarithm of the chunk's odds of holding the answer, give or take a constant. */
  relevanceOf(chunk: number): number {
    let relevance = this.relevances.get(chunk);
    if (relevance === undefined) {
      const { match, neighbours, session, kind, period, length, recency, phrase, topic } = this.boostsOf(chunk);
      relevance = match + neighbours + session + kind + period + length + recency + phrase + topic;
      this.relevances.set(chunk, relevance);
    }
    return relevance;
  }

  /** From 0 to 1, and comparable between questions: the best chunk scores what the whole answer does. */
  scoreOf(chunk: number): number {
    const share = Math.min(1, Math.exp((this.relevanceOf(chunk) - this.bestRelevance) / SCORE_SCALE));
    return Math.round(this.quality.topScore * share * 1000) / 1000;
  }

  boostsOf(chunk: number): Boosts {
    const { corpus, weights } = this;
    const { config, intent } = this.question;
    const signals = signalsOf(this.evidence, intent, chunk);
    const sumOf = (group: Signal[]): number => group.reduce((sum, name) => sum + weights[name] * signals[name], 0);
    // Age counts from the latest work in scope, so that a project left for a month ranks as it did.
    const ageMs = corpus.latestMs - corpus.timeMs[chunk];
    return {
      match: config['ranking.fusion'] === 'rrf' ? this.reciprocalRanksOf(chunk) : sumOf(SIGNAL_GROUPS.match),
      neighbours: sumOf(SIGNAL_GROUPS.neighbours),
      session: sumOf(SIGNAL_GROUPS.session),
      kind: sumOf(SIGNAL_GROUPS.kind),
      period: sumOf(SIGNAL_GROUPS.period),
      length: sumOf(SIGNAL_GROUPS.length),
      recency: config['ranking.recency'] * 0.5 ** (ageMs / RECENCY_HALF_LIFE_MS),
      phrase: PHRASE_BOOST * (this.phraseShares.get(chunk) ?? 0),
      topic: this.siblings.has(chunk) ? TOPIC.boost : 0,
    };
  }

  /** Being a prompt in a recent session is no reason to be an answer. */
  private hasGrounds(chunk: number): boolean {
    const { evidence, corpus } = this;
    if (evidence.exchangeKeywords[corpus.byExchange.groupOf[chunk]] > 0) return true;
    if (evidence.sessionKeywords[corpus.bySession.groupOf[chunk]] > 0.5) return true;
    return (evidence.vectors?.cosineOf(chunk) ?? 0) > UNRELATED_COSINE;
  }

  /** Scaled so that first place in both lists is worth what the best weighted match is. */
  private reciprocalRanksOf(chunk: number): number {
    const ranks = [this.evidence.keywordRankOf(chunk), this.evidence.vectors?.rankOf(chunk)];
    const sum = ranks.reduce((total: number, rank) => total + (rank === undefined ? 0 : 1 / (RRF_K + rank)), 0);
    return (sum * (RRF_K + 1) * (this.weights.keywords + this.weights.similarity)) / 2;
  }

  private addCandidates(chunks: number[]): void {
    const scored = Array.from(new Set([...this.candidates, ...chunks]), (chunk) => ({
      chunk,
      relevance: this.relevanceOf(chunk),
    }));
    scored.sort((a, b) => b.relevance - a.relevance || b.chunk - a.chunk);
    scored.forEach(({ chunk }, at) => (this.candidates[at] = chunk));
  }

  private addSiblings(topics: TopicMap): void {
    const { evidence } = this;
    const seeds = this.candidates.slice(0, TOPIC.seeds);
    const chosen = [...new Set(seeds.flatMap((chunk) => topics.topicOf(chunk) ?? []))].slice(0, TOPIC.clusters);
    const distances = evidence.vectors?.distances;
    for (const topic of distances ? chosen : []) {
      const nearest = new TopScores(TOPIC.siblings);
      for (const chunk of topic.chunks) {
        if (!seeds.includes(chunk) && evidence.allowed?.[chunk] !== 0) nearest.offer(chunk, -(distances?.[chunk] ?? 0));
      }
      for (const chunk of nearest.best()) {
        this.siblings.set(chunk, topic);
        this.relevances.delete(chunk);
      }
    }
    this.addCandidates([...this.siblings.keys()]);
  }
}
