import type { StepRole } from '../answers/context';
import type { Corpus } from '../indexing/corpus';
import { CHUNK_FLAGS } from '../indexing/segment';
import { cosine } from '../indexing/vectors';
import type { Ranking } from '../ranking/ranking';
import { MIN_GOAL_CHARS } from '../sessions/session';

const MAX_EXCHANGES_BACK = 3;
const MAX_SCANNED_CHUNKS = 400;
const MAX_EDIT_CHARS = 1400;
const MAX_COMMANDS_READ = 40;
const MAX_COMPARED = 24;
const PREDICTED_STEPS = 8;
/** How much an edit's likeness to what the agent said of its change counts beside its match. */
const EDIT_LIKENESS_WEIGHT = 8;
const TEST_FILE_PENALTY = 2;

const CHECK = /\b(?:tests?|pytest|vitest|jest|rspec|lint|eslint|tsc|build|check|vet|clippy)\b/;
const NO_CHECK = /^\s*(?:git|gh|grep|rg|ls|cat|find|sed|echo|rm|mkdir)\b/;
const TEST_FILE = /(?:^|[\\/._-])(?:tests?|spec)[\\/._]/i;

/** The chunks that make a story of a seed, whatever their words: what was asked, what changed, how it ended. */
export type Landmarks = Map<number, StepRole>;

/** Any story has a problem. A story of a repair also has a failure, a cause, a remedy and a proof, where they exist. */
export function landmarksAround(ranking: Ranking, seed: number): Landmarks {
  const { corpus } = ranking;
  const landmarks: Landmarks = new Map();
  const mark = (role: StepRole, chunk: number | undefined): void => {
    if (chunk !== undefined && !landmarks.has(chunk)) landmarks.set(chunk, role);
  };
  const problem = problemBefore(corpus, seed);
  mark('problem', problem);

  const work = workAround(corpus, seed, problem);
  const isFailure = (chunk: number): boolean =>
    corpus.kindOf(chunk) === 'command' && (corpus.hasFlag(chunk, 'failed') || corpus.hasFlag(chunk, 'showsError'));
  const conclusions = work.filter((chunk) => chunk >= seed && corpus.hasFlag(chunk, 'conclusion'));
  const outcome = corpus.hasFlag(seed, 'conclusion') ? seed : bestOf(ranking, conclusions);
  const { fix, reason } = ranking.question.intent.asksFor;
  const showsFault = (chunk: number): boolean => corpus.hasFlag(chunk, 'failed') && ranking.matchesItself(chunk);
  const isRepair = isFailure(seed) || fix || (reason && work.some(showsFault));
  const remedyAfter = (chunk: number): number | undefined => remedyIn(ranking, work, chunk, outcome ?? seed);
  const remedy = isRepair ? remedyAfter(-1) : undefined;
  if (remedy !== undefined) {
    const lastEdit = work.findLast((chunk) => corpus.kindOf(chunk) === 'edit') ?? remedy;
    const failures = work.filter((chunk) => chunk < lastEdit && isFailure(chunk) && showsFault(chunk));
    const failure = isFailure(seed) ? seed : bestOf(ranking, failures);
    // A failure may have come on the way, after the edit that mattered most, and have needed another.
    const isOnTheWay = failure !== undefined && failure > remedy;
    const mend = (isOnTheWay ? remedyAfter(failure) : undefined) ?? remedy;
    const reasons = work
      .filter((chunk) => chunk < remedy && (isOnTheWay || chunk > (failure ?? -1)))
      .filter((chunk) => corpus.kindOf(chunk) === 'reply' && corpus.hasFlag(chunk, 'givesReason'));
    mark('failure', failure);
    mark('cause', bestOf(ranking, reasons));
    // A lesser edit in the place of a long one would tell a wrong story.
    for (const edit of [remedy, mend]) if (corpus.charsOf(edit) <= MAX_EDIT_CHARS) mark('remedy', edit);
    const run = passingRunAfter(corpus, mend, failure, work);
    // A command tells its result last.
    mark('proof', run && lastOfTurn(corpus, run));
  }
  // A statement of the agent's is an answer as it stands. A request or a command is only the start of one.
  if (remedy !== undefined || corpus.kindOf(seed) !== 'reply') mark('outcome', outcome);
  return landmarks;
}

/** For `predict`: what was run, found, changed and asked after the seed. */
export function landmarksAfter({ corpus }: Ranking, seed: number): Landmarks {
  const landmarks: Landmarks = new Map();
  for (let chunk = seed + 1; isNear(corpus, seed, chunk) && landmarks.size < PREDICTED_STEPS; chunk++) {
    const kind = corpus.kindOf(chunk);
    const isAction =
      kind === 'prompt' || kind === 'command' || (kind === 'edit' && corpus.charsOf(chunk) <= MAX_EDIT_CHARS);
    const isFinding = kind === 'reply' && !corpus.hasFlag(chunk, 'narration');
    if (corpus.opensTurn(chunk) && (isAction || isFinding)) landmarks.set(chunk, 'next');
  }
  return landmarks;
}

/** A step that is there for its own match takes its role from what it is, and from where it stands in the story. */
export function rolesOf(corpus: Corpus, steps: number[], landmarks: Landmarks): Map<number, StepRole> {
  const placeOf = (role: StepRole): number => steps.findIndex((chunk) => landmarks.get(chunk) === role);
  const roleOf = (chunk: number, place: number): StepRole => {
    const kind = corpus.kindOf(chunk);
    if (place < placeOf('problem')) return 'detail';
    if (kind === 'edit') return 'remedy';
    if (corpus.hasFlag(chunk, 'failed')) return 'failure';
    const isAfterRemedy = placeOf('remedy') >= 0 && place > placeOf('remedy');
    const isDiagnosis = placeOf('failure') >= 0 && place > placeOf('failure') && place < placeOf('remedy');
    if (kind === 'reply' && (isDiagnosis || (corpus.hasFlag(chunk, 'givesReason') && !isAfterRemedy))) return 'cause';
    return corpus.hasFlag(chunk, 'conclusion') ? 'outcome' : 'detail';
  };
  return new Map(steps.map((chunk, place) => [chunk, landmarks.get(chunk) ?? roleOf(chunk, place)]));
}

export function problemBefore(corpus: Corpus, seed: number): number | undefined {
  let exchanges = 0;
  for (let chunk = seed; isNear(corpus, seed, chunk) && exchanges < MAX_EXCHANGES_BACK; chunk--) {
    const isRequest =
      corpus.kindOf(chunk) === 'prompt' || (corpus.kindOf(chunk) === 'task' && !isNear(corpus, seed, chunk - 1));
    if (!isRequest || !corpus.opensTurn(chunk)) continue;
    if (corpus.charsOf(chunk) >= MIN_GOAL_CHARS) return chunk;
    exchanges++;
  }
  return undefined;
}

/** From the problem to the end of the seed's exchange, and on through a "yes, do that" if nothing was changed yet. */
function workAround(corpus: Corpus, seed: number, problem = seed): number[] {
  const { groupOf } = corpus.byExchange;
  const chunks: number[] = [];
  let hasEdit = false;
  for (let chunk = problem; isNear(corpus, seed, chunk); chunk++) {
    const startsAnother = chunk > seed && groupOf[chunk] !== groupOf[chunk - 1];
    if (startsAnother && (hasEdit || corpus.charsOf(chunk) >= MIN_GOAL_CHARS)) break;
    hasEdit ||= corpus.kindOf(chunk) === 'edit';
    chunks.push(chunk);
  }
  return chunks;
}

/** The edit that is most like the question and the agent's account of its change. A test shows a fix, and is seldom it. */
function remedyIn(ranking: Ranking, work: number[], after: number, account: number): number | undefined {
  const { corpus } = ranking;
  const told = corpus.vectorOf(account);
  const valueOf = (chunk: number): number => {
    const vector = corpus.vectorOf(chunk);
    const isTest = corpus.passageOf(chunk).turn.files?.every((file) => TEST_FILE.test(file));
    const likeness = told && vector ? cosine(told, vector) : 0;
    const { match } = ranking.boostsOf(chunk);
    return match + EDIT_LIKENESS_WEIGHT * likeness - (isTest ? TEST_FILE_PENALTY : 0);
  };
  const edits = work.filter(
    (chunk) => chunk > after && corpus.kindOf(chunk) === 'edit' && !corpus.hasFlag(chunk, 'failed'),
  );
  const made = edits.slice(0, MAX_COMPARED).filter((chunk) => corpus.passageOf(chunk).turn.outcome !== 'refused');
  return bestOf(ranking, made, valueOf);
}

/** The command that had failed, passing; or else the first check that passes. */
function passingRunAfter(
  corpus: Corpus,
  remedy: number,
  failure: number | undefined,
  work: number[],
): number | undefined {
  const commandOf = (chunk: number): string => {
    let opening = chunk;
    while (!corpus.opensTurn(opening)) opening--;
    return corpus.passageOf(opening).text.split('\n', 1)[0];
  };
  const passes = (opening: number): boolean => {
    const flags = corpus.flags.subarray(opening, lastOfTurn(corpus, opening) + 1);
    if (flags.some((own) => own & CHUNK_FLAGS.showsError)) return false;
    return corpus.passageOf(opening).turn.outcome === 'ok';
  };
  const runs = work
    .filter((chunk) => chunk > remedy && corpus.kindOf(chunk) === 'command' && corpus.opensTurn(chunk))
    .slice(0, MAX_COMMANDS_READ);
  const failed = failure === undefined ? undefined : commandOf(failure);
  const isRerun = (chunk: number): boolean =>
    commandOf(chunk) === failed && corpus.passageOf(chunk).turn.outcome === 'ok';
  return (
    (failed === undefined ? undefined : runs.find(isRerun)) ??
    runs.find((chunk) => CHECK.test(commandOf(chunk)) && !NO_CHECK.test(commandOf(chunk)) && passes(chunk))
  );
}

function lastOfTurn(corpus: Corpus, chunk: number): number {
  let last = chunk;
  while (last + 1 < corpus.size && !corpus.opensTurn(last + 1)) last++;
  return last;
}

function bestOf(
  ranking: Ranking,
  chunks: number[],
  valueOf = (chunk: number): number => ranking.relevanceOf(chunk),
): number | undefined {
  const compared = chunks.slice(0, MAX_COMPARED).filter((chunk) => ranking.evidence.allowed?.[chunk] !== 0);
  const values = compared.map(valueOf);
  return compared.at(values.indexOf(Math.max(...values)));
}

function isNear(corpus: Corpus, seed: number, chunk: number): boolean {
  const isInScope = chunk >= 0 && chunk < corpus.size && Math.abs(chunk - seed) <= MAX_SCANNED_CHUNKS;
  return isInScope && corpus.bySession.groupOf[chunk] === corpus.bySession.groupOf[seed];
}
