import { existsSync } from 'node:fs';
import type { Zone } from '../../core/briefing/zones';
import { ALLOWANCES, HOOK_EVENT, type HookEvent, type Occasion } from '../../core/hooks/occasion';
import { Quotation } from '../../core/hooks/quotation';
import { activityOfSession, recordActivity } from '../../store/activityLog';
import { measure, sessionUsageOf } from '../briefing/measure';
import type { Engine } from '../engine';
import { PREPARE, type Push } from '../hooks/occasions';
import type { Scene } from '../hooks/pushes';
import { workingTreeOf } from '../origins/workingTree';
import { workplaceOf } from '../scope/workplace';
import { defineOperation } from './operation';
import { failureOf } from '../../core/envelope';
import { viewFor } from '../gate/outgoing';
import { isLearningFolder } from '../../core/facts/learningFolder';
import { factSourceOf } from '../facts/factSource';

const SHARE_BY_ZONE: Record<Zone, number> = {
  normal: 1,
  'soft-warning': 0.75,
  conservative: 0.5,
  'wrap-up': 0.25,
  emergency: 0,
};

export const hook = defineOperation({
  description: "Tell what an agent's hook should add to its context. Most often that is nothing.",
  input: HOOK_EVENT,
  async run(whole, event): Promise<{ text: string }> {
    const engine =
      existsSync(whole.storeDir) && !isLearningFolder(event.cwd) ? await viewUnlessPrivate(whole, event) : undefined;
    if (!engine) return { text: '' };
    const texts = [];
    for (const occasion of Object.keys(ALLOWANCES) as Occasion[]) {
      const push = engine.config()[`hooks.${occasion}`] ? await PREPARE[occasion](engine, event) : undefined;
      if (push) texts.push(await give(engine, event, occasion, push));
    }
    return { text: texts.filter(Boolean).join('\n') };
  },
});

async function give(engine: Engine, event: HookEvent, occasion: Occasion, push: Push): Promise<string> {
  const countTokens = await engine.tokenCounter();
  const config = engine.config();
  const { source, sessionId, cwd, window, deadlineMs } = event;
  return engine.read((inventory, store) => {
    const earlier = activityOfSession(store.layout, sessionId);
    const given = new Set(earlier.flatMap((entry) => entry.given.map(({ id }) => id)));
    const session = inventory.sessions.get(sessionId);
    const { zone } = measure(session && { inventory, store, session }, { window }, config);
    // The last count of a session that has just compacted is that of its full window.
    const share = occasion === 'compaction' ? 1 : SHARE_BY_ZONE[zone];
    const quotation = new Quotation(ALLOWANCES[occasion] * share, countTokens);
    const scene: Scene = {
      ...{ inventory, store, config, sessionId, session, quotation },
      workplace: workplaceOf(inventory, { allProjects: false }, { cwd }, engine.environment.homeDir),
      workingTree: workingTreeOf(inventory, cwd, engine.environment.homeDir),
      facts: event.moment === 'command' ? undefined : factSourceOf(inventory, store, cwd, engine.environment.homeDir),
      compactedAtMs:
        (session &&
          sessionUsageOf(inventory, store, session).points.findLast(({ isCompaction }) => isCompaction)?.timeMs) ??
        0,
      isSpent: (id) => given.has(id) || inventory.decisions.of('muted').has(id),
    };
    const pushed = quotation.room > 0 ? push(scene, earlier) : undefined;
    if (!pushed) return '';
    const isMissed = Date.now() > deadlineMs;
    const text = isMissed ? '' : quotation.text;
    const entry = { atMs: Date.now(), source, sessionId, occasion, deadlineMs, tokens: countTokens(text) };
    // What cannot be recorded would be said again at every turn.
    if (!recordActivity(store.layout, { ...entry, ...(isMissed ? { isMissed, given: [] } : pushed) })) return '';
    engine.emit({ type: 'changed' });
    return text;
  });
}

function viewUnlessPrivate(engine: Engine, { cwd }: HookEvent): Promise<Engine | undefined> {
  return viewFor(engine, { cwd, confinement: {} }).catch((error: unknown) => {
    if (['incognito', 'excluded'].includes(failureOf(error).code)) return undefined;
    throw error;
  });
}
