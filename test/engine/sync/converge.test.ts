import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expectClean, start, turnsOf } from '../../store/support';
import { createMachine, memoryOf, packsIn, textIn, type Machine } from './support';

const KINDS = {
  say: 5,
  note: 2,
  edit: 2,
  unnote: 1,
  merge: 1,
  forgetWord: 3,
  forgetSession: 1,
  sync: 7,
  carry: 7,
  kill: 1,
  empty: 1,
};
const STEP = fc.record({
  kind: fc.oneof(...Object.entries(KINDS).map(([kind, weight]) => ({ weight, arbitrary: fc.constant(kind) }))),
  at: fc.integer({ min: 0, max: 2 }),
  pick: fc.noBias(fc.nat(10_000)),
});

/** Each machine has a folder of its own, and this carries files between them: late, out of order and in part. */
class Carrier {
  private readonly files = new Map<string, Buffer>();
  private readonly delivered = new Map<Machine, Set<string>>();

  carry(machine: Machine, pick?: number) {
    const delivered = this.delivered.get(machine) ?? new Set();
    this.delivered.set(machine, delivered);
    const pathOf = (name: string) => join(machine.folder, name);
    const isDue = (at: number) => pick === undefined || (pick >> (at % 12)) % 2 === 0;
    for (const name of delivered) if (!existsSync(pathOf(name))) this.files.delete(name);
    for (const name of packsIn(machine.folder).map((path) => relative(machine.folder, path)))
      if (!delivered.has(name)) this.files.set(name, readFileSync(pathOf(name)));
    for (const [at, name] of [...new Set([...delivered, ...this.files.keys()])].entries()) {
      const bytes = this.files.get(name);
      if (!isDue(at) && !(bytes && existsSync(pathOf(name)))) continue;
      if (!bytes) {
        rmSync(pathOf(name), { force: true });
        delivered.delete(name);
      } else {
        const isCutOff = pick !== undefined && !existsSync(pathOf(name)) && (pick + at) % 5 === 0;
        mkdirSync(dirname(pathOf(name)), { recursive: true });
        writeFileSync(pathOf(name), isCutOff ? bytes.subarray(0, 60) : bytes);
        delivered.add(name);
      }
    }
  }
}

const paragraph = (word: string) =>
  `The ${word} matter was looked into from every side that we could think of. `.repeat(4).trim();

async function play(steps: { kind: string; at: number; pick: number }[]) {
  const machines = [0, 1, 2].map(() => createMachine());
  const carrier = new Carrier();
  const transcripts = machines.map((machine, at) =>
    [0, 1].map((one) => machine.transcript(`session${at}${one}`, { cwd: `/projects/p${one}` })),
  );
  const said = new Map<string, string>();
  const [forgottenWords, forgottenSessions] = [new Set<string>(), new Set<string>()];
  for (const machine of machines) await machine.sync();

  for (const [count, { kind, at, pick }] of steps.entries()) {
    const machine = machines[at];
    const one = <Value>(values: Value[]) => values.at(pick % values.length);
    const note = async () => one((await machine.run('notes', { allProjects: true })).notes)?.id;
    if (kind === 'say') {
      const [transcript, words] = [one(transcripts[at])!, ['a', 'b', 'c', 'd'].map((letter) => `w${count}${letter}x`)];
      transcript.add({ user: `Look into ${words[0]}.` }, { agent: words.slice(1).map(paragraph).join('\n\n') });
      for (const word of words) said.set(word, transcript.id);
      await machine.read();
    }
    if (kind === 'note') await machine.run('addNote', { text: `note ${count}`, allProjects: true });
    if (kind === 'edit') await machine.attempt('editNote', { id: (await note()) ?? '', text: `edit ${count}` });
    if (kind === 'unnote') await machine.attempt('removeNote', { id: (await note()) ?? '' });
    if (kind === 'merge' && !(await machine.attempt('unmerge', { from: '/projects/p0' })).ok)
      await machine.attempt('merge', { from: '/projects/p0', into: '/projects/p1' });
    if (kind === 'forgetWord') {
      const word = one([...new Set(JSON.stringify(await turnsOf(machine)).match(/w\d+[a-d]x/g))]);
      if (word) await machine.run('forget', { query: `"${word}"`, yes: true }).then(() => forgottenWords.add(word));
    }
    if (kind === 'forgetSession') {
      const session = one((await turnsOf(machine)).map(({ sessionId }) => sessionId));
      if (session) await machine.run('forget', { session, yes: true }).then(() => forgottenSessions.add(session));
    }
    if (kind === 'sync') await machine.sync();
    if (kind === 'sync' || kind === 'carry') carrier.carry(machine, pick);
    if (kind === 'kill') await start(machine, ['sync', '--no-embed'], 3 + (pick % 25)).ended;
    if (kind === 'empty') for (const path of packsIn(machine.folder)) rmSync(path);
  }

  for (let round = 0, isBusy = true; isBusy; round++) {
    expect(round, 'rounds until nothing is left to do').toBeLessThan(8);
    isBusy = false;
    for (const machine of machines) {
      carrier.carry(machine);
      const before = packsIn(machine.folder).join();
      const { sent, received } = await machine.sync();
      isBusy ||= round === 0 || sent + received > 0 || before !== packsIn(machine.folder).join();
      carrier.carry(machine);
    }
  }
  const newcomer = createMachine(machines[0].folder);
  await newcomer.sync();
  const memory = await memoryOf(machines[0]);
  for (const machine of [...machines, newcomer]) {
    expect(await memoryOf(machine)).toEqual(memory);
    await expectClean(machine);
    const everywhere = machine.storeBytes() + textIn(machine.folder);
    for (const [word, session] of said) {
      if (forgottenWords.has(word) || forgottenSessions.has(session)) expect(everywhere).not.toContain(word);
      else expect(memory.join()).toContain(word);
    }
  }
}

// SYNC_RUNS=200 looks further.
const seeds = Array.from({ length: Number(process.env.SYNC_RUNS ?? 6) }, (_, seed) => seed + 1);

test.each(seeds)('three stores end equal after random edits, forgets, delays and kills (seed %i)', (seed) =>
  play(fc.sample(STEP, { seed, numRuns: 70 })),
);
