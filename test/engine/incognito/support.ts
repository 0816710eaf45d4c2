import { expect, onTestFinished, vi } from 'vitest';
import type { World } from '../../support/world';

export const START_MS = Date.parse('2026-03-02T10:00:00Z');

/** A transcript's records are ten seconds apart, from ten seconds after the start. */
export async function incognitoBetween(world: Pick<World, 'run'>, fromSeconds: number, untilSeconds: number) {
  onTestFinished(() => void vi.useRealTimers());
  for (const [state, seconds] of [
    ['on', fromSeconds],
    ['off', untilSeconds],
  ] as const) {
    vi.useFakeTimers({ toFake: ['Date'], now: START_MS + seconds * 1000 });
    expect(await world.run('incognito', { state })).toEqual({ incognito: state === 'on' });
  }
  vi.useRealTimers();
}
