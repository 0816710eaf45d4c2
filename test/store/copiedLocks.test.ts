import { cpSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { Lock } from '../../extension/store/lock';
import { createWorld } from '../support/world';

const lockIn = (store: string) => join(store, 'locks/write');

function canTake(store: string) {
  const lock = Lock.tryAcquire(lockIn(store));
  lock?.release();
  return lock !== undefined;
}

async function lockedStore() {
  const { store, root } = createWorld();
  mkdirSync(join(store, 'locks'), { recursive: true });
  // A file system's clock has ticks, and a folder's birth tells nothing within the first.
  await sleep(30);
  const lock = Lock.tryAcquire(lockIn(store))!;
  onTestFinished(() => lock.release());
  return { store, other: join(root, 'other') };
}

const onLinux = test.runIf(process.platform === 'linux');

onLinux("a live process's lock holds in its store and through a link, but not in a copy", async () => {
  const { store, other } = await lockedStore();
  cpSync(store, other, { recursive: true });
  symlinkSync(store, `${store}-link`);
  expect([other, store, `${store}-link`].map(canTake)).toEqual([true, false, false]);
});

onLinux('nor does it hold in a store that was moved away', async () => {
  const { store, other } = await lockedStore();
  renameSync(store, other);
  expect(canTake(other)).toBe(true);
});

onLinux('nor in a copy that is put back', async ({ skip }) => {
  const { store, other } = await lockedStore();
  const { birthtimeMs, ctimeMs } = statSync(join(store, 'locks'));
  skip(birthtimeMs === 0 || birthtimeMs === ctimeMs, 'The file system keeps no time of birth.');
  cpSync(store, other, { recursive: true });
  rmSync(store, { recursive: true });
  renameSync(other, store);
  expect(canTake(store)).toBe(true);
});

onLinux("an earlier release's lock, which does not say where it was taken, holds", async () => {
  const { store } = await lockedStore();
  writeFileSync(join(lockIn(store), readdirSync(lockIn(store))[0]), '');
  expect(canTake(store)).toBe(false);
});
