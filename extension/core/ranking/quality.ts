import type { Quality } from '../answers/context';
import type { Evidence } from './evidence';

/** Logistic models of whether memory holds an answer. `npm run bench:fit` fits them. */
const QUALITY_MODELS = {
  semantic: { bias: -1.23, cosine: 10.72, coverage: 5.91, known: 1.08, scope: -7.79 },
  keywords: { bias: 1.68, cosine: 0, coverage: 10.07, known: 2.51, scope: -8.3 },
};

type QualitySignals = (typeof QUALITY_MODELS)['semantic'];

const JUDGED_CHUNKS = 10;
const COVERAGE_REACH = 6;
const FITTED_SIZES = { least: 300, most: 13_000 };
/** A question that is matched by meaning alone is neither helped nor hurt by its words. */
const WITHOUT_WORDS = 0.5;
const HIGH = 0.7;
const LOW = 0.3;

/** Ranking compares chunks with each other. These signals are absolute, so they can say that even the best is poor. */
export function qualitySignalsOf(evidence: Evidence, best: number[]): QualitySignals {
  const judged = [...best.slice(0, JUDGED_CHUNKS), ...evidence.keywordLeaders.slice(0, 1)];
  return {
    bias: 1,
    cosine: evidence.vectors?.bestCosine ?? 0,
    coverage:
      evidence.terms.length === 0
        ? WITHOUT_WORDS
        : Math.max(0, ...judged.map((chunk) => evidence.coverageAround(chunk, COVERAGE_REACH))),
    known: evidence.terms.reduce((sum, term, at) => sum + (term.frequency > 0 ? evidence.keywords.shares[at] : 0), 0),
    // The more there is, the nearer something comes by chance. The bounds are the sizes that the fit has seen.
    scope: Math.log10(Math.min(FITTED_SIZES.most, Math.max(FITTED_SIZES.least, evidence.corpus.size))) / 4,
  };
}

export function judgeQuality(evidence: Evidence, best: number[]): Quality {
  if (best.length === 0) return qualityOf(0);
  const signals = qualitySignalsOf(evidence, best);
  const chanceBy = (model: QualitySignals): number => {
    const names = Object.keys(model) as (keyof QualitySignals)[];
    return 1 / (1 + Math.exp(-names.reduce((sum, name) => sum + model[name] * signals[name], 0)));
  };
  // A low cosine says nothing while the best chunk has no vector yet.
  return qualityOf(
    chanceBy(QUALITY_MODELS[evidence.vectors?.cosineOf(best[0]) === undefined ? 'keywords' : 'semantic']),
  );
}

export function qualityOf(topScore: number): Quality {
  const rounded = Math.round(topScore * 1000) / 1000;
  return { level: rounded >= HIGH ? 'high' : rounded >= LOW ? 'medium' : 'low', topScore: rounded };
}
