import { VectorScores } from '../ranking/nearest';
import type { Ranking } from '../ranking/ranking';
import { scratchOf } from '../ranking/scratch';
import { TopScores } from '../ranking/topScores';

/** How many of an answer's statements are followed up, and how many later ones each may bring. */
const FOLLOWED_UP = 2;
const BROUGHT = 2;
/** A second one is brought only if its odds are this close to the first's. */
const ODDS_RANGE = 1.5;
/** A later statement this far below the best has left the subject, unless it plainly takes back the earlier one. */
const RELEVANCE_RANGE = 11;
const COMPARED = 50;
/** Of the logarithm of a later statement's odds. Its relevance already counts its time and its words of reversal. */
const WEIGHTS = { relevance: 0.6, likeness: 7, reverses: 0.9, prompt: 1 };
/** The likeness from which two statements are on one matter. */
const SAME_MATTER = { forPresent: 0.4, otherwise: 0.6 };
/** Without vectors, the later one must hold this share of the question's terms that the earlier one holds. */
const SHARED_TERMS = 0.6;

/**
 * For the leading statements of an answer, what was said of the same matter later, the likeliest first. A reversal
 * seldom has the question's words, so a question about the present looks for it by the words of the statement itself.
 * Any other question gets one only if it is among the candidates, is much alike, and takes something back.
 */
export function laterStatementsOf(ranking: Ranking, answer: number[]): Map<number, number[]> {
  const { corpus } = ranking;
  const { present, fix } = ranking.question.intent.asksFor;
  // How a fault was once mended stays true.
  const leading = fix && !present ? [] : answer.filter((chunk) => isStatement(ranking, chunk));
  leading.sort((a, b) => ranking.relevanceOf(b) - ranking.relevanceOf(a));
  const sequelsOf = (chunk: number): number[] => {
    const others = present
      ? nearestAfter(ranking, chunk)
      : ranking.candidates
          .slice(0, COMPARED)
          .filter((other) => corpus.hasFlag(other, 'reverses') && follows(ranking, chunk, other));
    return others
      .map((other) => ({ other, likeness: likenessOf(ranking, chunk, other) }))
      .filter(({ likeness }) => likeness >= SAME_MATTER[present ? 'forPresent' : 'otherwise'])
      .filter(
        ({ other, likeness }) =>
          ranking.relevanceOf(other) >= ranking.bestRelevance - RELEVANCE_RANGE ||
          (likeness >= SAME_MATTER.otherwise && corpus.hasFlag(other, 'reverses')),
      )
      .map(({ other, likeness }) => ({ other, odds: oddsOf(ranking, other, likeness) }))
      .sort((a, b) => b.odds - a.odds)
      .filter(({ odds }, _, [first]) => odds >= first.odds - ODDS_RANGE)
      .slice(0, present ? BROUGHT : 1)
      .map(({ other }) => other);
  };
  return new Map(leading.slice(0, FOLLOWED_UP).map((chunk) => [chunk, sequelsOf(chunk)]));
}

/** Whether the later statement is close enough to the earlier one to tell a reader that it may have replaced it. */
export function mayReplace(ranking: Ranking, chunk: number, later: number): boolean {
  return ranking.corpus.hasFlag(later, 'reverses') || likenessOf(ranking, chunk, later) >= SAME_MATTER.otherwise;
}

function nearestAfter(ranking: Ranking, chunk: number): number[] {
  const { corpus, evidence, evidences } = ranking;
  const candidates = ranking.candidates.filter((other) => follows(ranking, chunk, other)).slice(0, COMPARED);
  const vector = evidence.vectors && corpus.vectorOf(chunk);
  if (!vector) return candidates;
  const scores = new VectorScores(corpus, vector, scratchOf(corpus, evidences.length), evidence.allowed);
  const nearest = new TopScores(COMPARED);
  for (const other of scores.nearest) {
    if (follows(ranking, chunk, other))
      nearest.offer(other, (scores.cosineOf(other) ?? 0) + evidence.matchOf(other) / 2);
  }
  return [...new Set([...candidates, ...nearest.best()])];
}

function oddsOf(ranking: Ranking, chunk: number, likeness: number): number {
  const { corpus } = ranking;
  return (
    WEIGHTS.relevance * ranking.relevanceOf(chunk) +
    WEIGHTS.likeness * likeness +
    WEIGHTS.reverses * Number(corpus.hasFlag(chunk, 'reverses')) +
    WEIGHTS.prompt * Number(corpus.kindOf(chunk) === 'prompt')
  );
}

function isStatement({ corpus }: Ranking, chunk: number): boolean {
  return corpus.isDialogue(chunk) && !corpus.hasFlag(chunk, 'narration');
}

/** One session's passages already stand in order, and another project's decisions replace nothing. */
function follows(ranking: Ranking, chunk: number, other: number): boolean {
  const { corpus } = ranking;
  if (corpus.timeMs[other] <= corpus.timeMs[chunk] || !isStatement(ranking, other)) return false;
  const [session, otherSession] = [corpus.sessionOf(chunk).info, corpus.sessionOf(other).info];
  return (
    session.project === otherSession.project &&
    (session.parentId ?? session.id) !== (otherSession.parentId ?? otherSession.id)
  );
}

function likenessOf({ corpus, evidence }: Ranking, chunk: number, other: number): number {
  const [vector, otherVector] = [corpus.vectorOf(chunk), corpus.vectorOf(other)];
  if (vector && otherVector) return evidence.outline.distinctCosine(vector, otherVector);
  const { masks } = evidence.keywords;
  const shared = masks[chunk] & masks[other];
  const isSeveral = (shared & (shared - 1)) !== 0 || evidence.terms.length === 1;
  const isAlike = isSeveral && evidence.shareOf(shared) >= SHARED_TERMS * evidence.shareOf(masks[chunk]);
  return isAlike ? SAME_MATTER.otherwise : 0;
}
