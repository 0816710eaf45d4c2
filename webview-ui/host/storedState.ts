import { useCallback, useState, useSyncExternalStore } from 'react';
import { vscode } from './bridge';
import { useHost } from './hostState';
import { observable } from './observable';

/** VS Code keeps this on disk, out of the reach of Forget: it may hold choices and ids, never transcript text. */
export const stored = observable(vscode.getState() ?? {});

stored.subscribe(() => vscode.setState(stored.get()));

/** Like `useState`, but it outlives the page. Components that use one key share its value. The sample has its own. */
export function useStoredState<Value>(
  name: string,
  initial: Value,
): [Value, (next: Value | ((previous: Value) => Value)) => void] {
  const key = `${useHost().memory}.${name}`;
  const [fallback] = useState(initial);
  const read = useCallback(() => (stored.get()[key] as Value | undefined) ?? fallback, [key, fallback]);
  const write = useCallback(
    (next: Value | ((previous: Value) => Value)) =>
      stored.set({ ...stored.get(), [key]: next instanceof Function ? next(read()) : next }),
    [key, read],
  );
  return [useSyncExternalStore(stored.subscribe, read), write];
}
