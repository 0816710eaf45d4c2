import type { Context } from './context';
import type { Corpus } from '../indexing/corpus';
import type { TimeReference } from '../time/timeWords';
import type { Period } from '../time/dates';
import { latestSession, overview } from './overview';
import { rankedAnswer, type Request } from './rankedAnswer';

const MAX_YEARS_BACK = 20;

/** "Where did we leave off?" and "What did we do yesterday?" have no words to search for, and get an overview. */
export function answerQuestion(corpus: Corpus, request: Request): Context {
  const { intent, filter } = request;
  if (!intent.asksForOverview) return rankedAnswer(corpus, request);
  const semantic = request.wordings[0].vector !== undefined;
  if (intent.time) {
    const { start, end } = periodMeant(corpus, intent.time);
    const narrowed = {
      ...filter,
      sinceMs: Math.max(start, filter.sinceMs ?? start),
      untilMs: Math.min(end, filter.untilMs ?? end),
    };
    return { ...overview(corpus, { ...request, filter: narrowed, focus: 'whole' }), semantic };
  }
  const latest = latestSession(corpus, filter);
  const sessionIds = new Set(latest ? [latest.info.id] : []);
  return { ...overview(corpus, { ...request, filter: { ...filter, sessionIds }, focus: 'end' }), semantic };
}

/** "In March" is the last March in which something happened. */
function periodMeant(corpus: Corpus, { period, recursYearly }: TimeReference): Period {
  for (let years = 0; recursYearly && years < MAX_YEARS_BACK; years++) {
    const earlier = (timeMs: number): number => new Date(timeMs).setFullYear(new Date(timeMs).getFullYear() - years);
    const [start, end] = [earlier(period.start), earlier(period.end)];
    if (corpus.timeMs.some((timeMs) => timeMs >= start && timeMs <= end)) return { start, end };
  }
  return period;
}
