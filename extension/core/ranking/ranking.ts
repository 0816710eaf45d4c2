import type { Config } from '../config';
import type { Corpus } from '../indexing/corpus';
import { termsOf } from '../indexing/terms';
import type { PackedVector } from '../indexing/vectors';
import type { SessionFilter } from '../sessions/sessionInfo';
import { DAY_MS } from '../time/dates';
import type { Topic, TopicMap } from '../topics/topicMap';
import { allowedChunks } from './allowed';
import { Evidence } from './evidence';
import type { Intent } from './intent';
import { findPhrases } from './phrases';
import { shortlist } from './shortlist';
import { scratchOf } from './scratch';
import { matchSignalsOf, priorSignalsOf } from './signals';
import { findTerms, type TermHits } from './termHits';
import { TopScores } from './topScores';
import { weighed, weightsFor, type SignalGroup, type Weights } from './weights';

const RRF_K = 60;
const RECENCY_HALF_LIFE_MS = 30 * DAY_MS;
/** More than all other signals can differ by in practice: a quoted phrase is an order. */
const PHRASE_BOOST = 10;
const TOPIC = { seeds: 10, clusters: 3, siblings: 5, boost: 0.25 };
/** With no word in common, a cosine below this is what any two texts have. */
const UNRELATED_COSINE = 0.2;
const MIN_OWN_SIMILARITY = 0.55;

export interface Wording {
  text: string;
  vector?: PackedVector;
}

export interface Question {
  intent: Intent;
  /** The intent's subject, then the other ways in which it was put. */
  wordings: Wording[];
  filter: SessionFilter;
  config: Config;
  topics?: TopicMap;
}

export type Boosts = Record<SignalGroup | 'recency' | 'phrase' | 'topic', number>;

/** The relevance of any chunk to one question, and the chunks with the most. */
export class Ranking {
  /** For each wording. `evidence` is that of the question itself. */
  readonly evidences: Evidence[];
  readonly evidence: Evidence;
  /** Best first. */
  readonly candidates: number[] = [];
  readonly bestRelevance: number;
  /** The candidates that are there as a topic's siblings. */
  readonly siblings = new Map<number, Topic>();
  readonly phraseShares: Map<number, number>;
  private readonly weights: Weights;
  private readonly totalOdds: number;
  private readonly relevances = new Map<number, number>();

  constructor(
    readonly corpus: Corpus,
    readonly question: Question,
    shortlistSize: number,
  ) {
    const { intent, config, filter } = question;
    const retrievers = config['ranking.retrievers'];
    const allowed = allowedChunks(corpus, filter);
    // A date counts by its period. That its words stand nowhere says nothing.
    const dateTerms = termsOf(intent.time?.text ?? '');
    const isAsked = ({ term, frequency }: TermHits): boolean => frequency > 0 || !dateTerms.includes(term);
    this.evidences = question.wordings.map((wording, at) => {
      const vector = retrievers === 'keywords' ? undefined : wording.vector;
      const terms = retrievers === 'vectors' && vector ? [] : findTerms(corpus, wording.text).filter(isAsked);
      return new Evidence(corpus, terms, vector, scratchOf(corpus, at), allowed);
    });
    const evidence = (this.evidence = this.evidences[0]);
    this.weights = weightsFor(config);

    const shortlisted = this.evidences
      .filter(
        ({ keywordLeaders, vectors }) => keywordLeaders.length > 0 || (vectors?.bestCosine ?? 0) > UNRELATED_COSINE,
      )
      .flatMap((one) => shortlist(one, intent, this.weights, shortlistSize));
    this.phraseShares = findPhrases(evidence, intent.phrases, shortlisted);
    this.addCandidates([...shortlisted.filter((chunk) => this.hasGrounds(chunk)), ...this.phraseShares.keys()]);
    if (config['ranking.topics'] && question.topics) this.addSiblings(question.topics);

    this.bestRelevance = this.candidates.length > 0 ? this.relevanceOf(this.candidates[0]) : 0;
    this.totalOdds = this.candidates.reduce(
      (sum, chunk) => sum + Math.exp(this.relevanceOf(chunk) - this.bestRelevance),
      0,
    );
  }

  /** The natural logarithm of the chunk's odds of holding the answer, give or take a constant. */
  relevanceOf(chunk: number): number {
    let relevance = this.relevances.get(chunk);
    if (relevance === undefined) {
      relevance = Object.values(this.boostsOf(chunk)).reduce((sum, boost) => sum + boost);
      this.relevances.set(chunk, relevance);
    }
    return relevance;
  }

  /** The chance that the chunk holds the answer, given that memory does. */
  chanceOf(chunk: number): number {
    return Math.exp(this.relevanceOf(chunk) - this.bestRelevance) / (this.totalOdds || 1);
  }

  /** A chunk can rank well for what is around it alone. */
  matchesItself(chunk: number): boolean {
    return this.evidences.some(
      (one) => one.keywords.masks[chunk] !== 0 || one.similarityOf(chunk) >= MIN_OWN_SIMILARITY,
    );
  }

  /** The wordings count equally, so a chunk must suit all of them to lead. */
  boostsOf(chunk: number): Boosts {
    const { corpus, weights, evidences } = this;
    const { config, intent } = this.question;
    let [match, neighbours, session] = [0, 0, 0];
    for (const evidence of evidences) {
      const signals = matchSignalsOf(evidence, chunk);
      match +=
        config['ranking.fusion'] === 'rrf'
          ? this.reciprocalRanksOf(evidence, chunk)
          : weighed(signals.match, weights.match);
      neighbours += weighed(signals.neighbours, weights.neighbours);
      session += weighed(signals.session, weights.session);
    }
    const priors = priorSignalsOf(this.evidence, intent, chunk);
    // Age counts from the latest work in scope, so that a project left for a month ranks as it did.
    const ageMs = corpus.latestMs - corpus.timeMs[chunk];
    return {
      match: match / evidences.length,
      neighbours: neighbours / evidences.length,
      session: session / evidences.length,
      kind: weighed(priors.kind, weights.kind),
      form: weighed(priors.form, weights.form),
      period: weighed(priors.period, weights.period),
      length: weighed(priors.length, weights.length),
      recency: config['ranking.recency'] * 0.5 ** (ageMs / RECENCY_HALF_LIFE_MS),
      phrase: PHRASE_BOOST * (this.phraseShares.get(chunk) ?? 0),
      topic: this.siblings.has(chunk) ? TOPIC.boost : 0,
    };
  }

  /** Being a prompt in a recent session is no reason to be an answer. */
  private hasGrounds(chunk: number): boolean {
    const { byExchange, bySession } = this.corpus;
    return this.evidences.some(
      ({ exchangeKeywords, sessionKeywords, vectors }) =>
        exchangeKeywords[byExchange.groupOf[chunk]] > 0 ||
        sessionKeywords[bySession.groupOf[chunk]] > 0.5 ||
        (vectors?.cosineOf(chunk) ?? 0) > UNRELATED_COSINE,
    );
  }

  /** Scaled so that first place in both lists is worth what the best weighted match is. */
  private reciprocalRanksOf(evidence: Evidence, chunk: number): number {
    const ranks = [evidence.keywordRankOf(chunk), evidence.vectors?.rankOf(chunk)];
    const sum = ranks.reduce((total: number, rank) => total + (rank === undefined ? 0 : 1 / (RRF_K + rank)), 0);
    const { keywords, termsHeld, similarity, distinctSimilarity } = this.weights.match;
    return (sum * (RRF_K + 1) * (keywords + termsHeld + similarity + distinctSimilarity)) / 2;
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
