import type { Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { episodesOf } from './episodes';
import { runsOf } from './runs';
import { insightsOf } from './strategies';

/** Raise it with any change to what `lessonsOf` gives: stored lessons are then learnt again. */
export const LESSONS_VERSION = 1;

export type Lessons = ReturnType<typeof episodesOf> & { insights: ReturnType<typeof insightsOf> };

/** All that one session teaches. */
export function lessonsOf(session: Pick<SessionInfo, 'project' | 'cwd'>, turns: Turn[]): Lessons {
  const runs = runsOf(turns);
  return { ...episodesOf(session, turns, runs), insights: insightsOf(turns, runs) };
}
