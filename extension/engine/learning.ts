import type { Config } from '../core/config';
import { tombstoneOf } from '../core/forgetting/tombstones';
import { hashHex } from '../core/text/hash';
import { isoTime } from '../core/time/dates';
import {
  knownErrorOf,
  patternIdOf,
  verdictsBySignature,
  type KnownError,
  type Sighting,
} from '../core/learning/knownErrors';
import { LESSONS_VERSION, lessonsOf, type Lessons } from '../core/learning/lessons';
import { routinesAmong, type Sequence } from '../core/learning/routines';
import { mergeRules } from '../core/learning/rules';
import { statementsIn } from '../core/learning/statements';
import type { Strategy } from '../core/learning/strategies';
import type { SessionInfo } from '../core/sessions/sessionInfo';
import type { Store } from '../store/store';
import type { Inventory, Project } from './inventory/inventory';
import { memoBySession } from './inventory/sessionMemo';

export type { KnownError, Strategy };

const learnAfresh = memoBySession(lessonsOf);

/** A shard keeps the lessons of its own turns, which are those of the session only if it holds all of them. */
function lessonsFrom(inventory: Inventory, store: Store, session: SessionInfo): Lessons {
  const parts = inventory.catalog.sessions.get(session.id) ?? [];
  const stored = parts.length === 1 && inventory.seesAllOf(session) ? parts[0].shard.lessons : undefined;
  const isKept = stored?.version === LESSONS_VERSION && Object.hasOwn(stored.bySession, session.id);
  return isKept ? stored.bySession[session.id] : learnAfresh(inventory, store, session);
}

export const statementsOf = memoBySession((_session, turns) => statementsIn(turns));

/** The most trusted first, then the most often and the latest seen. */
export function knownErrorsIn(inventory: Inventory, store: Store, projects: Project[], config: Config): KnownError[] {
  const verdicts = [...inventory.decisions.of('verdict').values()];
  const otherFolders = new Set([
    ...Array.from(inventory.decisions.of('merge').values(), ({ from }) => from),
    ...[...inventory.decisions.of('note').values()].flatMap(({ project }) => project ?? []),
  ]);
  const patterns = projects.flatMap((project) => {
    const bySignature = new Map<string, Sighting[]>();
    for (const session of sessionsIn(inventory, [project])) {
      for (const solved of lessonsFrom(inventory, store, session).solved) {
        const sightings = bySignature.get(solved.signature) ?? [];
        sightings.push({ ...solved, sessionId: session.id });
        bySignature.set(solved.signature, sightings);
      }
    }
    // A verdict given before a folder moved or joined its repository, or on another machine, still counts.
    const paths = [
      project.path,
      ...project.shards.map((shard) => shard.project.path),
      ...[...otherFolders].filter((path) => inventory.homeOf({ path, isRoot: true }) === project.path),
    ];
    const judged = verdictsBySignature([...new Set(paths)], [...bySignature.values()].flat(), verdicts);
    const muted = inventory.decisions.of('muted');
    return Array.from(bySignature, ([signature, sightings]) => {
      const known = knownErrorOf(project.path, sightings, judged.get(signature) ?? [], config);
      // One that was muted under another of these paths keeps the id that it had there.
      const ids = muted.size > 0 ? [...new Set(paths)].map((path) => patternIdOf(path, signature)) : [];
      return { ...known, id: ids.find((id) => muted.has(id)) ?? known.id };
    });
  });
  return patterns.sort(
    (a, b) => b.confidence - a.confidence || b.occurrences - a.occurrences || b.lastSeenAt.localeCompare(a.lastSeenAt),
  );
}

/** The most helpful first, then the latest. */
export function strategiesIn(inventory: Inventory, store: Store, projects: Project[]): Strategy[] {
  const byId = new Map<string, Strategy>();
  for (const session of sessionsIn(inventory, projects)) {
    for (const { timeMs, ...insight } of lessonsFrom(inventory, store, session).insights) {
      const known = byId.get(insight.id);
      const stated = { ...insight, project: session.project, sessionId: session.id, time: isoTime(timeMs) };
      byId.set(insight.id, {
        ...(known && known.time > stated.time ? known : stated),
        helpfulness: (known?.helpfulness ?? 0) + 1,
      });
    }
  }
  for (const project of projects) {
    const sequences = sessionsIn(inventory, [project]).map((session): [SessionInfo, Sequence[]] => [
      session,
      lessonsFrom(inventory, store, session).sequences,
    ]);
    for (const { timeMs, source, count, ...routine } of routinesAmong(sequences))
      byId.set(routine.id, {
        ...routine,
        project: project.path,
        sessionId: source.id,
        time: isoTime(timeMs),
        helpfulness: count,
      });
  }
  for (const { strategyIds } of inventory.decisions.of('delivery').values()) {
    for (const id of new Set(strategyIds)) {
      const strategy = byId.get(id);
      if (strategy) strategy.helpfulness++;
    }
  }
  return [...byId.values()].sort((a, b) => b.helpfulness - a.helpfulness || b.time.localeCompare(a.time));
}

export interface SuggestedRule {
  /** That of the note that it becomes. */
  id: string;
  text: string;
  project: string;
  /** Each time that the user said it, the latest first. */
  quotations: { text: string; sessionId: string; turnKey: string; time: string }[];
}

/** The user's standing rules that are no notes yet, and were not dismissed. */
export function suggestedRulesIn(inventory: Inventory, store: Store, projects: Project[]): SuggestedRule[] {
  const { decisions } = inventory;
  const isSettled = (id: string): boolean =>
    decisions.of('note').has(id) || decisions.keptOut.has(tombstoneOf.note(id));
  return projects.flatMap((project) => {
    const stated = sessionsIn(inventory, [project])
      .filter(({ parentId }) => !parentId)
      .flatMap((session) =>
        lessonsFrom(inventory, store, session).rules.map((rule) => ({ ...rule, sessionId: session.id })),
      );
    return mergeRules(stated).flatMap((members) => {
      const ids = members.map(({ sessionId, text }) => hashHex(`${sessionId}\n${text}`, 10));
      const quotations = members.map(({ sentence: text, sessionId, turnKey, timeMs }) => ({
        text,
        sessionId,
        turnKey,
        time: isoTime(timeMs),
      }));
      return ids.some(isSettled) ? [] : { id: ids[0], text: members[0].text, project: project.path, quotations };
    });
  });
}

function sessionsIn(inventory: Inventory, projects: Project[]): SessionInfo[] {
  const paths = new Set(projects.map(({ path }) => path));
  return [...inventory.sessions.values()].filter(({ project }) => paths.has(project));
}
