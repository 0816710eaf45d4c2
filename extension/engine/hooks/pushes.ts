import { rankNotes } from '../../core/briefing/notes';
import { standingHeading, standingLines } from '../../core/briefing/wording';
import type { Config } from '../../core/config';
import type { Context } from '../../core/answers/context';
import type { Quotation } from '../../core/hooks/quotation';
import { readCommandLine } from '../../core/learning/shell';
import { signatureOf } from '../../core/learning/signature';
import { STALENESS_LABELS, stalenessOfSolution, type ReadFileKey } from '../../core/origins/staleness';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import { shortIdOf } from '../../core/sessions/shortId';
import { CLOSING_MARKER, OPENING_MARKER } from '../../core/text/ownOutput';
import { shorten } from '../../core/text/shorten';
import { DAY_MS, localDay } from '../../core/time/dates';
import type { Given } from '../../store/activityLog';
import type { Store } from '../../store/store';
import { notesIn } from '../briefing/notes';
import { standingOf } from '../briefing/standing';
import type { Inventory } from '../inventory/inventory';
import { knownErrorsIn } from '../learning';
import type { Workplace } from '../scope/workplace';
import { keptFactsOf, factLineOf, type FactItem, type FactSource } from '../../core/facts/factItem';
import { overruledIn } from '../facts/kept';

const NOTE_CHARS = 400;
const KEPT_HEADING = '# Rules and notes that the user keeps';
const STANDING = { lines: 3, chars: 180, tokens: 150, freshMs: 14 * DAY_MS };
const RECAP_CHARS = 400;
const SOLUTION_CHARS = [500, 250, 120];
/** As a known error starts, before any verdict. */
const LEAST_CONFIDENCE = 0.5;

/** What each kind of push draws on, and writes into. */
export interface Scene {
  inventory: Inventory;
  store: Store;
  config: Config;
  workplace: Workplace;
  workingTree: ReadFileKey;
  facts?: FactSource;
  sessionId: string;
  /** Absent until it has been read. */
  session?: SessionInfo;
  /** When it last compacted, or 0. What it did since then is still in its context. */
  compactedAtMs: number;
  /** The session has had this already, or the user found it of no use. */
  isSpent: (id: string) => boolean;
  quotation: Quotation;
}

/** The notes, then the kept facts. Of two that contradict each other, only the later. */
export function pushNotes(scene: Scene, spared = 0): Given[] {
  const overruled = overruledIn(scene.inventory, scene.store, scene.workplace.path);
  const unsettled = { ...scene, isSpent: (id: string): boolean => overruled.has(id) || scene.isSpent(id) };
  return [...pushOwnNotes(unsettled, spared), ...pushKeptFacts(scene, spared)];
}

function pushKeptFacts({ facts, workplace, isSpent, quotation }: Scene, spared: number): Given[] {
  if (!facts) return [];
  return keptFactsOf(facts, workplace.path)
    .filter(({ id }) => !isSpent(id))
    .filter((fact) => quotation.room > spared && quotation.add(factLineOf(fact), KEPT_HEADING))
    .map(givenOf);
}

export function givenOf({ id, sources }: FactItem): Given {
  return { kind: 'fact', id, sessionId: sources[0].sessionId };
}

function pushOwnNotes({ inventory, store, config, workplace, isSpent, quotation }: Scene, spared: number): Given[] {
  const audience = { role: config['briefing.role'], group: workplace.branch, nowMs: Date.now() };
  const notes = notesIn(inventory, store, workplace.path).filter(
    ({ id, roles }) => !isSpent(id) && (roles.length === 0 || roles.includes(audience.role)),
  );
  return rankNotes(notes, audience, 'normal').flatMap(({ id, file, text, createdAtMs, pin }) => {
    const line = `- ${localDay(createdAtMs)}: ${shorten(file ? `${file}: ${text}` : text, NOTE_CHARS)}`;
    const isAdded = quotation.room > spared && quotation.add(line, KEPT_HEADING);
    return isAdded ? { kind: 'note' as const, id, sessionId: pin?.sessionId } : [];
  });
}

/** The notes, and where the latest work on this branch stands, unless that was long ago. */
export function pushOpening(scene: Scene): Given[] {
  const { inventory, store, workplace, sessionId, isSpent, quotation } = scene;
  const last = workplace.sessions.find(
    ({ id, branch, turnCount }) =>
      id !== sessionId && turnCount > 1 && (branch ?? workplace.branch) === workplace.branch,
  );
  const standing =
    last && !isSpent(last.id) && Date.now() - last.endedAtMs < STANDING.freshMs
      ? standingOf(inventory, store, last)
      : undefined;
  const lines =
    standing && standing.changedFiles.length + standing.openErrors.length > 0
      ? standingLines(standing, STANDING.chars)
      : [];
  const notes = pushNotes(scene, lines.length > 0 ? STANDING.tokens : 0);
  const told = lines
    .slice(0, STANDING.lines)
    .filter((line) => standing && quotation.add(line, standingHeading(standing)));
  return last && told.length > 0 ? [...notes, { kind: 'standing', id: last.id, sessionId: last.id }] : notes;
}

export function pushRecap({ inventory, store, session, quotation }: Scene): Given[] {
  if (!session) return [];
  const heading = `# This session before it was compacted (${localDay(session.endedAtMs)} ${shortIdOf(session.id)})`;
  const told = standingLines(standingOf(inventory, store, session), RECAP_CHARS).filter((line) =>
    quotation.add(line, heading),
  );
  return told.length > 0 ? [{ kind: 'standing', id: session.id, sessionId: session.id }] : [];
}

export function pushAnswer(
  { isSpent, quotation }: Scene,
  search: (budget: number, exclude: string[]) => Context,
  leastChance: number,
): { given: Given[]; chance?: number } {
  const exclude: string[] = [];
  for (;;) {
    const { text, facts, items, quality } = search(quotation.room, exclude);
    const best = facts.at(0) ?? items.toSorted((a, b) => b.score - a.score).at(0);
    // Without its best fact or passage, what is left of an answer is noise.
    if (quality.topScore < leastChance || !best || isSpent(best.id)) return { given: [] };
    const spent = [...facts, ...items].map(({ id }) => id).filter(isSpent);
    exclude.push(...spent);
    if (spent.length > 0) continue;
    const isAdded = quotation.add(text.slice(OPENING_MARKER.length, -CLOSING_MARKER.length).trim());
    return {
      given: isAdded
        ? [...facts.map(givenOf), ...items.map(({ id, sessionId }): Given => ({ kind: 'passage', id, sessionId }))]
        : [],
      chance: quality.topScore,
    };
  }
}

export function pushRemedy(scene: Scene, errorLine: string, commandLine: string): Given[] {
  const { inventory, store, config, workplace, isSpent, quotation } = scene;
  const signature = signatureOf(errorLine);
  const known = knownErrorsIn(inventory, store, workplace.projects, config).find((one) => one.signature === signature);
  if (!known || known.isSelfEvident || known.confidence < LEAST_CONFIDENCE || isSpent(known.id)) return [];
  const { id, error, solution, command, sessionId, lastSeenAt } = known;
  // A signature leaves out paths and numbers. Where those differ, it is this very error only from the same command.
  const isSameLine = withoutPositions(errorLine).startsWith(withoutPositions(error).replace(/…$/, ''));
  if (!isSameLine && command !== readCommandLine(commandLine).plain) return [];
  if (sessionId === scene.sessionId && Date.parse(lastSeenAt) > scene.compactedAtMs) return [];
  const staleness = stalenessOfSolution(solution, known.project, scene.workingTree);
  const heading = `# This error was solved on ${localDay(Date.parse(lastSeenAt))} (${shortIdOf(sessionId)}${staleness ? `; its edit: ${STALENESS_LABELS[staleness]}` : ''})`;
  const isAdded = SOLUTION_CHARS.some((chars) =>
    quotation.add(`${shorten(error, chars / 3)}\n${shorten(solution, chars)}`, heading),
  );
  return isAdded ? [{ kind: 'error', id, sessionId }] : [];
}

function withoutPositions(line: string): string {
  return line.replace(/(?<=\.[a-z]+)(?:(?::\d+)+|\(\d+,\d+\))/g, '').replace(/\s+/g, ' ');
}
