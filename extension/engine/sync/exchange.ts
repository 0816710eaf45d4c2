import { relocateSessions } from '../ingest/relocate';
import { announce } from './machines';
import { receive } from './receive';
import { mergeRivals } from './rivals';
import type { Run } from './run';
import { send } from './send';
import { sweepRecords, sweepSessions } from './sweep';
import { scrub, tidyOwnFiles } from './tidy';
import { planExchange, planForgetting, type Holding, type SyncPlan, type SyncState } from '../../core/sync/plan';

/** What arrives can leave something to send: a second note, a joined remainder, a forgotten pin. */
const MAX_ROUNDS = 3;

/** Works out what has to move, and moves it. */
export async function exchange(run: Run): Promise<{ sent: number; received: number }> {
  const { engine, store, signal } = run;
  let [sent, received] = [0, 0];
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    received += await sweepSessions(run, planForgetting(tombstonesOf(run)));
    const holdings = await run.holdings();
    const plan = planFor(run, holdings);
    sent += await send(run, plan);
    const decisions = store.decisions();
    received += (await receive(run, plan, holdings)) + (await sweepRecords(run));
    await mergeRivals(run);
    if (store.decisions() === decisions) break;
  }
  if (received > 0) await relocateSessions(engine, store, signal);
  const scrubbed = await scrub(run);
  if (scrubbed.length > 0) sent += await send(run, planFor(run, await run.holdings()));
  await tidyOwnFiles(run);
  await announce(run, scrubbed);
  return { sent, received };
}

function planFor(run: Run, holdings: Map<string, Holding>): SyncPlan {
  const { agreed } = run.ledger;
  const plan = planExchange({ holdings, offers: run.folder.offers(), agreed, tombstones: tombstonesOf(run) });
  for (const [item, agreement] of plan.agreements) {
    if (agreement) agreed[item] = agreement;
    else delete agreed[item];
  }
  return plan;
}

function tombstonesOf({ store, folder }: Run): SyncState['tombstones'] {
  return { inStore: store.decisions().tombstones, inFolder: folder.tombstones() };
}
