import { digestOf } from '../../core/facts/digest';
import { requestOf, splitDigest } from '../../core/facts/request';
import type { Learnt } from '../../core/records/learnt';
import { sanitizeText } from '../../core/redaction/sanitize';
import type { Turn } from '../../core/sessions/session';
import { passesFilter, type SessionFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import { hashHex } from '../../core/text/hash';
import { shorten } from '../../core/text/shorten';
import type { Engine } from '../engine';
import type { Inventory, Project } from '../inventory/inventory';
import { turnsOf } from '../inventory/lookup';
import { knowledgeOf } from './knowledgeOf';
import { relatedFacts } from '../../core/facts/related';

/** Of the digest. With the instructions and the known facts, a request then stays under 7,000 tokens. */
export const DIGEST_TOKENS = 5600;
const OPENING_CHARS = 200;

/** One request to a model. */
export interface LearningRequest {
  /** Names the session, and the last turn that the request covers. */
  id: string;
  sessionId: string;
  title: string;
  text: string;
  tokens: number;
}

/** The main sessions that may have something new, the newest first. Those whose request failed come last. */
export function sessionsToLearn(inventory: Inventory, projects: Project[], filter: SessionFilter): SessionInfo[] {
  const paths = new Set(projects.map(({ path }) => path));
  const progress = inventory.decisions.of('learnt');
  const failedAtMs = ({ id }: SessionInfo): number => progress.get(id)?.failedAtMs ?? 0;
  return inventory.mainSessions
    .filter((session) => paths.has(session.project) && passesFilter(session, filter))
    .filter(({ id, parentId, turnCount }) => !parentId && progress.get(id)?.wholeAt !== turnCount)
    .sort((a, b) => failedAtMs(a) - failedAtMs(b) || b.endedAtMs - a.endedAtMs);
}

/** The first `most` requests for what has not been learnt of the session. `engine` must be the view that a model gets. */
export async function requestsFor(
  engine: Engine,
  sessionId: string,
  most = Infinity,
  digestTokens = DIGEST_TOKENS,
): Promise<LearningRequest[]> {
  const countTokens = await engine.tokenCounter();
  const mode = engine.config()['redaction.mode'];
  return engine.read((inventory, store) => {
    const session = inventory.sessions.get(sessionId);
    if (!session) return [];
    const turns = turnsOf(inventory, store, session);
    const from = firstUnlearnt(turns, inventory.decisions.of('learnt').get(sessionId));
    const hasSaid = (kind: Turn['kind'], start: number): boolean =>
      turns.slice(start).some((turn) => turn.kind === kind);
    if (!hasSaid('prompt', 0) || !hasSaid('reply', 0) || !(hasSaid('reply', from) || hasSaid('prompt', from)))
      return [];
    // A store that has not been read since the rules of redaction changed may hold what they would take out.
    const entries = digestOf(session, turns).flatMap(({ at, text }) =>
      at < from ? [] : { at, text: sanitizeText(text, mode) },
    );
    const knowledge = knowledgeOf(inventory, store);
    const parts = splitDigest(entries, digestTokens, countTokens);
    return parts.slice(0, most).map((part, index) => {
      const last = turns[(parts.at(index + 1)?.[0].at ?? turns.length) - 1];
      const opening =
        from + index > 0 ? shorten(turns.find(({ kind }) => kind === 'prompt')?.text ?? '', OPENING_CHARS) : undefined;
      const lesson = {
        sessionId,
        branch: session.branch,
        startedAtMs: turns[part[0].at].timeMs,
        opening,
        entries: part,
        goesOn: index < parts.length - 1,
      };
      const text = requestOf(lesson, knowledge ? relatedFacts(knowledge, session, part) : [], countTokens);
      return {
        id: `${sessionId}@${turnMarkOf(last)}`,
        sessionId,
        title: session.title,
        text,
        tokens: countTokens(text),
      };
    });
  });
}

export function turnMarkOf({ key }: Turn): string {
  return hashHex(key, 8);
}

/** The turn that it got to may have been forgotten since. */
export function firstUnlearnt(turns: Turn[], { through }: Partial<Learnt> = {}): number {
  if (!through) return 0;
  const at = turns.findIndex(({ key }) => key === through.turnKey);
  return (at >= 0 ? at : turns.findLastIndex(({ timeMs }) => timeMs <= through.timeMs)) + 1;
}
