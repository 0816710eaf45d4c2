import { appendFileSync, statSync } from 'node:fs';
import type { ErrorCode } from '../core/envelope';
import { asObject, parseJson } from '../core/json';
import { PRIVATE_FILE, readText, replaceFile } from './files';
import type { Layout } from './layout';

/** Some three hundred lines. The older half goes when it is reached. */
const MAX_BYTES = 20_000;

/** It holds a code and no message, since a message may quote a prompt, a path or a secret. */
export interface HookFailure {
  atMs: number;
  source: string;
  cause: ErrorCode;
}

/** Oldest first. */
export function readHookFailures({ hookFailures }: Layout): HookFailure[] {
  return (readText(hookFailures) ?? '')
    .split('\n')
    .map((line) => asObject(parseJson(line)))
    .filter(
      ({ atMs, source, cause }) => typeof atMs === 'number' && typeof source === 'string' && typeof cause === 'string',
    ) as unknown as HookFailure[];
}

export function recordHookFailure(layout: Layout, failure: HookFailure): void {
  try {
    appendFileSync(layout.hookFailures, `\n${JSON.stringify(failure)}`, { mode: PRIVATE_FILE });
    if (statSync(layout.hookFailures).size > MAX_BYTES) keep(layout, (_, at, all) => at >= all.length / 2);
  } catch {
    // A hook has nobody else to tell.
  }
}

export function clearHookFailures(layout: Layout, sources: string[]): void {
  keep(layout, ({ source }) => !sources.includes(source));
}

function keep(layout: Layout, isKept: (failure: HookFailure, at: number, all: HookFailure[]) => boolean): void {
  const all = readHookFailures(layout);
  const kept = all.filter(isKept).map((failure) => JSON.stringify(failure));
  if (kept.length < all.length) replaceFile(layout.hookFailures, kept.join('\n'), { durable: false });
}
