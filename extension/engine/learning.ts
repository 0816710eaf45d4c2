import type { Config } from '../core/config';
import { isoTime } from '../core/time/dates';
import type { OpenError } from '../core/learning/episodes';
import { knownErrorOf, verdictsBySignature, type KnownError, type Sighting } from '../core/learning/knownErrors';
import { LESSONS_VERSION, lessonsOf, type Lessons } from '../core/learning/lessons';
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
  const stored = parts.length === 1 && inventory.reachesTime(session.endedAtMs) ? parts[0].shard.lessons : undefined;
  const isKept = stored?.version === LESSONS_VERSION && Object.hasOwn(stored.bySession, session.id);
  return isKept ? stored.bySession[session.id] : learnAfresh(inventory, store, session);
}

export const statementsOf = memoBySession((_session, turns) => statementsIn(turns));

/** The most trusted first, then the most often and the latest seen. */
export function knownErrorsIn(inventory: Inventory, store: Store, projects: Project[], config: Config): KnownError[] {
  const verdicts = [...inventory.decisions.of('verdict').values()];
  const mergedFolders = Array.from(inventory.decisions.of('merge').values(), ({ from }) => from);
  const patterns = projects.flatMap((project) => {
    const bySignature = new Map<string, Sighting[]>();
    for (const session of sessionsIn(inventory, [project])) {
      for (const solved of lessonsFrom(inventory, store, session).solved) {
        const sightings = bySignature.get(solved.signature) ?? [];
        sightings.push({ ...solved, sessionId: session.id });
        bySignature.set(solved.signature, sightings);
      }
    }
    // A verdict given before a folder moved, or joined its repository, still counts.
    const paths = [
      project.path,
      ...project.shards.map((shard) => shard.project.path),
      ...mergedFolders.filter((path) => inventory.homeOf({ path, isRoot: true }) === project.path),
    ];
    const judged = verdictsBySignature([...new Set(paths)], [...bySignature.values()].flat(), verdicts);
    return Array.from(bySignature, ([signature, sightings]) =>
      knownErrorOf(project.path, sightings, judged.get(signature) ?? [], config),
    );
  });
  return patterns.sort(
    (a, b) => b.confidence - a.confidence || b.occurrences - a.occurrences || b.lastSeenAt.localeCompare(a.lastSeenAt),
  );
}

/** The failures that the session never saw pass, the latest first. */
export function openErrorsOf(inventory: Inventory, store: Store, session: SessionInfo): OpenError[] {
  return lessonsFrom(inventory, store, session).open;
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
  for (const { strategyIds } of inventory.decisions.of('delivery').values()) {
    for (const id of new Set(strategyIds)) {
      const strategy = byId.get(id);
      if (strategy) strategy.helpfulness++;
    }
  }
  return [...byId.values()].sort((a, b) => b.helpfulness - a.helpfulness || b.time.localeCompare(a.time));
}

function sessionsIn(inventory: Inventory, projects: Project[]): SessionInfo[] {
  const paths = new Set(projects.map(({ path }) => path));
  return [...inventory.sessions.values()].filter(({ project }) => paths.has(project));
}
