import { useEffect, useRef, useState } from 'react';
import type { Failure } from '../../extension/core/envelope';
import type { InputOf, OutputOf } from '../../extension/engine/operations';
import type { ExplorerOperation } from '../../extension/surfaces/vscode/explorer/protocol';
import { run } from './bridge';
import { engineHealth, revision, ticks } from './hostState';
import { useObserved } from './observable';

/** A live operation rests this many times as long as it took, so that a large store is asked less often. */
const REST_FACTOR = 10;
const MOST_REST_MS = 10_000;

export interface Operation<Data> {
  /** The last answer, kept while the next is on its way. */
  data?: Data;
  error?: Failure;
  /** The answer to this input has yet to come. A refresh of the same input is silent. */
  isLoading: boolean;
  retry: () => void;
}

interface Settled<Data> {
  key: string;
  data?: Data;
  error?: Failure;
}

/**
 * Runs an operation whenever its input or the store changes. With no input, it rests. One that `isLive` also runs every
 * few seconds, since it shows what other programs do.
 */
export function useOperation<Name extends ExplorerOperation>(
  name: Name,
  input: InputOf<Name> | undefined,
  { delayMs = 0, isLive = false } = {},
): Operation<OutputOf<Name>> {
  const key = input && JSON.stringify([name, input]);
  const storeRevision = useObserved(revision);
  const [settled, setSettled] = useState<Settled<OutputOf<Name>>>();
  const refresh = useRef<() => void>(undefined);
  const restsUntilMs = useRef(0);

  useEffect(() => {
    if (key === undefined) return setSettled(undefined);
    const controller = new AbortController();
    let isBusy = true;
    let isOutdated = false;
    const ask = async (): Promise<void> => {
      [isBusy, isOutdated] = [true, false];
      const startMs = performance.now();
      restsUntilMs.current = Infinity;
      const reply = await run(...(JSON.parse(key) as [Name, InputOf<Name>]), controller.signal);
      if (controller.signal.aborted) return;
      isBusy = false;
      restsUntilMs.current = performance.now() + Math.min(MOST_REST_MS, REST_FACTOR * (performance.now() - startMs));
      if (reply.ok && engineHealth.get() === 'stopped') engineHealth.set('restarted');
      if (reply.ok) setSettled({ key, data: reply.data });
      // A stop is followed by a refresh.
      else if (reply.error.code !== 'engine-stopped') setSettled({ key, error: reply.error });
      else setSettled((last) => (last?.key === key && last.data ? last : { key, error: reply.error }));
      if (isOutdated) void ask();
    };
    // A refresh waits for the answer under way, or steady indexing would keep a slow one from ever arriving.
    refresh.current = (): void => (isBusy ? void (isOutdated = true) : void ask());
    const timer = setTimeout(() => void ask(), delayMs);
    return (): void => {
      refresh.current = undefined;
      clearTimeout(timer);
      controller.abort();
    };
  }, [key, delayMs]);
  useEffect(() => refresh.current?.(), [storeRevision]);
  useEffect(
    () => ticks.subscribe(() => isLive && performance.now() > restsUntilMs.current && refresh.current?.()),
    [isLive],
  );

  const retry = (): void => refresh.current?.();
  if (key === undefined) return { isLoading: false, retry };
  const isLoading = settled?.key !== key;
  return { data: settled?.data, error: isLoading ? undefined : settled.error, isLoading, retry };
}
