import { RetraceError } from '../../core/envelope';
import { Grounding, type FactRefusal } from '../../core/facts/grounding';
import { factsInReply } from '../../core/facts/reply';
import { factIdOf, type Fact } from '../../core/records/fact';
import { KINDS } from '../../core/records/kinds';
import { sanitizeRecord } from '../../core/redaction/sanitize';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import { localDay } from '../../core/time/dates';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import type { Inventory } from '../inventory/inventory';
import { turnsOf } from '../inventory/lookup';
import { decide, type Records } from '../operations/decide';
import type { Caller } from '../scope/caller';
import { knowledgeOf } from './knowledgeOf';
import { firstUnlearnt, turnMarkOf } from './requests';
import { extendVerdict, partlyJudgedIn } from './verdicts';
import type { Known } from '../../core/facts/knowledge';
import { mentions } from '../../core/facts/matching';
import { bodyOf } from '../../core/sessions/session';

export interface Saved {
  learnt: number;
  refused: number;
  /** How many were refused for each reason. */
  reasons: Partial<Record<FactRefusal, number>>;
}

/** Checks a model's reply to a request, stores the facts that hold, and notes how far the session has been learnt. */
export async function saveReply(
  engine: Engine,
  caller: Caller,
  requestId: string,
  reply: string,
  spentTokens = 0,
): Promise<Saved> {
  const stated = factsInReply(reply);
  return save(engine, caller, (records, inventory, store) => {
    const [session, mark] = sessionOfRequest(inventory, requestId);
    const turns = turnsOf(inventory, store, session);
    const saved = putFacts(engine, records, inventory, checked(inventory, store, session, stated));
    // It tells nothing of the session, which must not count as learnt.
    if (stated.length > 0 && saved.reasons.malformed === stated.length)
      throw new RetraceError('invalid-input', 'None of the model’s facts has a "text" and a list of "quotes".');
    const at = turns.findIndex((turn) => turnMarkOf(turn) === mark);
    const before = inventory.decisions.of('learnt').get(session.id);
    if (at >= 0 && at + 1 >= firstUnlearnt(turns, before)) {
      const through = { turnKey: turns[at].key, timeMs: turns[at].timeMs };
      records.put('learnt', session.id, {
        sessionId: session.id,
        through,
        wholeAt: at === turns.length - 1 ? session.turnCount : undefined,
      });
    }
    addSpending(records, inventory, spentTokens);
    return saved;
  });
}

/** For facts that answer no request. Each goes to the first of the sessions that holds its quotations. */
export function saveFromSessions(engine: Engine, caller: Caller, sessionIds: string[], reply: string): Promise<Saved> {
  const stated = factsInReply(reply);
  return save(engine, caller, (records, inventory, store) => {
    const bySession = sessionIds
      .flatMap((id) => inventory.sessions.get(id) ?? [])
      .map((session) => checked(inventory, store, session, stated));
    const outcomes = stated.map(
      (_, at) =>
        bySession.map((all) => all[at]).find((one) => typeof one !== 'string') ?? bySession.at(0)?.[at] ?? 'invented',
    );
    return putFacts(engine, records, inventory, outcomes);
  });
}

/** The session waits behind the others from now on. */
export function noteFailure(engine: Engine, caller: Caller, requestId: string, spentTokens: number): Promise<void> {
  return decide(engine, caller, (records, inventory) => {
    const [{ id }] = sessionOfRequest(inventory, requestId);
    records.put('learnt', id, { ...inventory.decisions.of('learnt').get(id), sessionId: id, failedAtMs: Date.now() });
    addSpending(records, inventory, spentTokens);
  });
}

export function spentToday({ decisions }: Pick<Inventory, 'decisions'>): number {
  return decisions.of('spent').get(localDay(Date.now()))?.tokens ?? 0;
}

/** Which facts are the same is known only once they are stored, so verdicts reach the new sources in a second step. */
async function save(
  engine: Engine,
  caller: Caller,
  put: (records: Records, inventory: Inventory, store: Store) => Saved,
): Promise<Saved> {
  const saved = await decide(engine, caller, put);
  const unsettled = (inventory: Inventory, store: Store): Known[] => partlyJudgedIn(knowledgeOf(inventory, store));
  if (saved.learnt > 0 && (await engine.read(unsettled)).length > 0)
    await decide(engine, caller, (records, inventory, store) => {
      for (const known of unsettled(inventory, store)) extendVerdict(records, inventory.decisions.keptOut, known);
    });
  return saved;
}

function sessionOfRequest(inventory: Inventory, requestId: string): [SessionInfo, mark: string] {
  const at = requestId.lastIndexOf('@');
  const session = inventory.sessions.get(requestId.slice(0, at));
  if (session) return [session, requestId.slice(at + 1)];
  throw new RetraceError(
    'not-found',
    `No request has the id ${requestId}, or its session has gone. Fetch the next one.`,
  );
}

function checked(inventory: Inventory, store: Store, session: SessionInfo, stated: unknown[]): (Fact | FactRefusal)[] {
  if (stated.length === 0) return [];
  const knowledge = knowledgeOf(inventory, store);
  const subagents = inventory
    .familyOf(session)
    .slice(1)
    .flatMap((member) => turnsOf(inventory, store, member).map(bodyOf));
  // The request shows known facts, whose names a new one may need to say what it replaces.
  const isKnown = (name: string): boolean => !!knowledge && mentions(knowledge, session.project, name);
  const grounding = new Grounding(session, turnsOf(inventory, store, session), subagents, isKnown);
  return stated.map((one) => grounding.check(one, Date.now()));
}

function putFacts(engine: Engine, records: Records, inventory: Inventory, outcomes: (Fact | FactRefusal)[]): Saved {
  const saved: Saved = { learnt: 0, refused: 0, reasons: {} };
  const facts = new Map<string, Fact>();
  for (const outcome of outcomes) {
    if (typeof outcome === 'string') {
      saved.refused++;
      saved.reasons[outcome] = (saved.reasons[outcome] ?? 0) + 1;
      continue;
    }
    // An id made of the words before redaction would be a hash of the secret.
    const { value } = sanitizeRecord({ kind: 'fact', id: '', value: outcome }, engine.config()['redaction.mode']);
    const id = factIdOf(value);
    const before = facts.get(id) ?? inventory.decisions.of('fact').get(id);
    facts.set(id, (before && KINDS.fact.merge?.(before, value)[0]) ?? value);
  }
  for (const [id, fact] of facts) {
    if (!records.offer('fact', id, fact)) saved.refused++;
    else if (!inventory.decisions.of('fact').has(id)) saved.learnt++;
  }
  return saved;
}

function addSpending(records: Records, inventory: Inventory, tokens: number): void {
  if (tokens === 0) return;
  const day = localDay(Date.now());
  const requests = (inventory.decisions.of('spent').get(day)?.requests ?? 0) + 1;
  records.put('spent', day, { tokens: spentToday(inventory) + tokens, requests, atMs: Date.now() });
}
