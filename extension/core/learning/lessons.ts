import type { Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { episodesOf } from './episodes';
import { sequencesOf, type Sequence } from './routines';
import { rulesIn, type StatedRule } from './rules';
import { runsOf } from './runs';
import { insightsOf, type Insight } from './strategies';

/** Raise it with any change to what `lessonsOf` gives: stored lessons are then learnt again. */
export const LESSONS_VERSION = 2;

export type Lessons = ReturnType<typeof episodesOf> & {
  insights: Insight[];
  sequences: Sequence[];
  rules: StatedRule[];
};

/** All that one session teaches. */
export function lessonsOf(session: Pick<SessionInfo, 'project' | 'cwd'>, turns: Turn[]): Lessons {
  const runs = runsOf(turns);
  return {
    ...episodesOf(session, turns, runs),
    insights: insightsOf(turns, runs),
    sequences: sequencesOf(turns, runs),
    rules: rulesIn(turns),
  };
}
