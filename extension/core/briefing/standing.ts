import { episodesOf, type OpenError } from '../learning/episodes';
import { tellingTermsOf } from '../learning/matching';
import { runsOf } from '../learning/runs';
import { paragraphsOf } from '../learning/sentences';
import { isRoutine, passagesOf, statementsIn } from '../learning/statements';
import { MIN_GOAL_CHARS, type Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { requestsIn, subjectOf } from '../sessions/titles';

const KEPT_GOAL_CHARS = 2000;
const MIN_GOAL_TERMS = 3;
const MAX_DONE = 3;
const MAX_DECIDED = 3;
const DONE_CHARS = 300;
/** A failure that was left before so many later prompts has been passed over, or mended in some other way. */
const OPEN_FOR_PROMPTS = 2;
/** Asking to wrap the work up sets no new goal. */
const WRAPPING_UP =
  /^(?:\S+ ){0,5}(?:commit|push|rebase|merge|(?:open|create) (?:a |the )?(?:PR|pull request)|run (?:the )?(?:tests|lint))\b.{0,60}$/i;

/** How a session's work stands. */
export interface Progress {
  /** The latest request that set a goal. */
  goal?: string;
  /** What the agent reported of its latest changes, oldest first. */
  done: string[];
  decided: string[];
  /** The agent had not finished answering. */
  isMidWork: boolean;
  /** What the agent asked last, if nobody has answered. */
  question?: string;
  openErrors: OpenError[];
}

export function progressOf(place: Pick<SessionInfo, 'project' | 'cwd'>, all: Turn[]): Progress {
  const requests = requestsIn(all).filter(({ kind }) => kind === 'prompt');
  const turns = all.filter((turn) =>
    turn.kind === 'prompt' ? requests.includes(turn) : turn.kind !== 'compaction' && turn.kind !== 'summary',
  );
  const subjects = requests.map(({ text }) => subjectOf(text).slice(0, KEPT_GOAL_CHARS));
  const starts = requests.map((request) => turns.indexOf(request));
  const exchanges = starts.map((start, at) => turns.slice(start, starts.at(at + 1)));
  const recent = turns.slice(starts.at(-OPEN_FOR_PROMPTS) ?? 0);
  const last = turns.at(-1);
  const closing = last?.kind === 'reply' ? paragraphsOf(last.text).at(-1)?.sentences.at(-1) : undefined;
  return {
    goal: subjects.findLast(setsGoal) ?? subjects.findLast((text) => text.length >= MIN_GOAL_CHARS) ?? subjects.at(0),
    done: exchanges.flatMap((exchange) => reportOf(exchange) ?? []).slice(-MAX_DONE),
    decided: statementsIn(turns)
      .flatMap(({ kind, text }) => (kind === 'decision' ? text : []))
      .slice(-MAX_DECIDED),
    isMidWork: last !== undefined && last.kind !== 'reply',
    question: closing?.endsWith('?') ? closing : undefined,
    openErrors: episodesOf(place, recent, runsOf(recent)).open,
  };
}

function setsGoal(request: string): boolean {
  return (
    request.length >= MIN_GOAL_CHARS && tellingTermsOf(request).length >= MIN_GOAL_TERMS && !WRAPPING_UP.test(request)
  );
}

/** The first sentence of substance with which the agent closed an exchange that changed something. */
function reportOf(exchange: Turn[]): string | undefined {
  const last = exchange[exchange.length - 1];
  if (
    last.kind !== 'reply' ||
    !exchange.some(({ kind, outcome }) => kind === 'edit' && outcome !== 'refused' && outcome !== 'failed')
  )
    return undefined;
  const completion = statementsIn([last]).find(({ kind }) => kind === 'completion');
  return (
    completion ?? passagesOf(last.text, DONE_CHARS).find(({ text, isListItem }) => !isListItem && !isRoutine(text))
  )?.text;
}
