import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE, type World } from '../../support/world';

export const SHOP = '/projects/shop';

export const COUPON = {
  kind: 'fix',
  subject: 'coupon expiry',
  text: 'The checkout test failed near midnight because `isCouponValid` compared a local date with a UTC date; both are now UTC.',
  asks: ['Why did checkout break at night?'],
  quotes: ['compares a local date with a UTC date'],
  files: ['src/coupon.ts'],
};

export const QUEUE = {
  kind: 'decision',
  subject: 'mail queue',
  text: 'The mailer queues in Postgres with SKIP LOCKED, to spare a second server.',
  asks: ['Why not Redis for the mail?'],
  quotes: ['We chose Postgres with SKIP LOCKED'],
};

export async function shop(world = createWorld(), cwd = SHOP) {
  world.transcript('checkout', { cwd }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd, at: '2026-03-05' }).add(...QUEUE_CHOICE);
  await world.run('ingest', { embed: false });
  return world;
}

export const save = (world: World, session: string, ...facts: unknown[]) =>
  world.run('saveFacts', { session, reply: JSON.stringify({ facts }), embed: false });

export const factsOf = async (world: World, input = {}) =>
  (await world.run('facts', { allProjects: true, ...input })).facts;

/** A session on one day of March, in which the user asks and the agent states `said`. The fact quotes that. */
export async function sessionOn(world: World, day: number, said: string, fields = {}) {
  const id = `day${day}`;
  world.transcript(id, { at: Date.UTC(2026, 2, day) }).add({ user: 'What do we do?' }, { agent: said });
  await world.run('ingest', { embed: false });
  return () => save(world, id, { kind: 'decision', subject: 'request timeout', text: said, quotes: [said], ...fields });
}

/** A command that stands in for a model. By a session's id it has facts, or a script to run; it logs what it is sent. */
export function modelIn(world: World, replies: Record<string, object[] | string>) {
  const [script, log] = [join(world.root, 'model.cjs'), join(world.root, 'requests.jsonl')];
  const branches = Object.entries(replies).map(
    ([id, reply]) =>
      `if (request.includes('SESSION ${id},')) { ${typeof reply === 'string' ? reply : `console.log(${JSON.stringify(JSON.stringify({ facts: reply }))})`} } else`,
  );
  writeFileSync(
    script,
    `const fs = require('fs');
    const request = fs.readFileSync(0, 'utf8');
    fs.appendFileSync(${JSON.stringify(log)}, JSON.stringify(request) + '\\n');
    ${branches.join(' ')} console.log('{"facts": []}');`,
  );
  const requests = (): string[] =>
    existsSync(log)
      ? readFileSync(log, 'utf8')
          .trim()
          .split('\n')
          .map((line) => JSON.parse(line))
      : [];
  return { model: `"${process.execPath}" "${script}"`, requests };
}
