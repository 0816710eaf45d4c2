import type { Config } from '../config';
import { isoTime } from '../time/dates';
import type { Decision } from '../records/kinds';
import { hashHex } from '../text/hash';
import type { Staleness } from '../origins/staleness';
import { projectKeyOf } from '../projects';
import type { SolvedError } from './episodes';
import { isSameRemedy } from './solution';

/** In hundredths, so that three steps up from 0.5 are exactly 0.8. */
const CONFIDENCE = { start: 50, worked: 10, wrong: -20, least: 10, most: 100 };

const MAX_COMPARED = 20;

export interface KnownError {
  id: string;
  /** The same for every run that meets this fault. */
  signature: string;
  /** The line as it was printed. */
  error: string;
  solution: string;
  /** The error tells as much as the solution does, and nobody has confirmed it, so no hook passes it on. */
  isSelfEvident: boolean;
  confidence: number;
  occurrences: number;
  status: 'injected' | 'suggested' | 'observed';
  command: string;
  project: string;
  sessionId: string;
  lastSeenAt: string;
  /** Set where the working tree no longer has its edit. */
  staleness?: Staleness;
}

export type Sighting = SolvedError & { sessionId: string };
type Verdict = Pick<Decision<'verdict'>, 'isRight' | 'atMs'>;

export function patternIdOf(project: string, signature: string): string {
  return hashHex(`${projectKeyOf(project)}\n${signature}`, 10);
}

/** A verdict on a signature that has since been told apart is on the error whose solution was on show at the time. */
export function verdictsBySignature(
  paths: string[],
  sightings: Sighting[],
  verdicts: Decision<'verdict'>[],
): Map<string, Verdict[]> {
  const judged = new Map<string, Verdict[]>();
  const named = (verdicts.length > 0 ? sightings : [])
    .toSorted((a, b) => b.timeMs - a.timeMs)
    .map(({ signature, formerSignature = signature, timeMs }) => ({
      signature,
      timeMs,
      ids: paths.flatMap((path) => [patternIdOf(path, signature), patternIdOf(path, formerSignature)]),
    }));
  for (const verdict of verdicts) {
    const fitting = named.filter(({ ids }) => ids.includes(verdict.patternId));
    const { signature } = fitting.find(({ timeMs }) => timeMs <= verdict.atMs) ?? fitting.at(-1) ?? {};
    if (signature !== undefined) judged.set(signature, [...(judged.get(signature) ?? []), verdict]);
  }
  return judged;
}

/** One pattern from every time that an error was solved. The remedy that worked most often stands for them, or else the latest. */
export function knownErrorOf(
  project: string,
  sightings: Sighting[],
  verdicts: Verdict[],
  config: Pick<Config, 'errors.injectAbove' | 'errors.observeBelow'>,
): KnownError {
  const inOrder = [...sightings].sort((a, b) => a.timeMs - b.timeMs || a.sessionId.localeCompare(b.sessionId));
  const repeated = inOrder
    .slice(-MAX_COMPARED)
    .map((one) => inOrder.filter(({ solution }) => isSameRemedy(solution, one.solution)))
    .reduce((best, same) => (same.length >= best.length ? same : best));
  const { signature, error, solution, isSelfEvident, command, sessionId, timeMs } = repeated[repeated.length - 1];
  const recurrences = repeated.slice(1).map((sighting) => ({ isRight: true, atMs: sighting.timeMs }));
  let hundredths = CONFIDENCE.start;
  for (const { isRight } of [...recurrences, ...verdicts].sort((a, b) => a.atMs - b.atMs)) {
    hundredths += isRight ? CONFIDENCE.worked : CONFIDENCE.wrong;
    hundredths = Math.min(CONFIDENCE.most, Math.max(CONFIDENCE.least, hundredths));
  }
  const confidence = hundredths / 100;
  const trusted = confidence > config['errors.injectAbove'] ? 'injected' : 'suggested';
  return {
    id: patternIdOf(project, signature),
    signature,
    error,
    solution,
    isSelfEvident: isSelfEvident && !verdicts.some(({ isRight }) => isRight),
    confidence,
    occurrences: sightings.length,
    status: confidence < config['errors.observeBelow'] ? 'observed' : trusted,
    command,
    project,
    sessionId,
    lastSeenAt: isoTime(timeMs),
  };
}
