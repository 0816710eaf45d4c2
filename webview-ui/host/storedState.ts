import { useCallback, useState, useSyncExternalStore } from 'react';
import { vscode } from './bridge';
import { useHost } from './hostState';
import { observable } from './observable';

/** VS Code keeps this on disk. It holds choices, ids and what the user typed, never text from an answer. */
export const stored = observable(vscode.getState() ?? {});

/** The states that may quote memory: a question, a task, a filter, a file, a note being written. */
const TYPED = /^\w+\.(?:recall\.question|facts\.filter|briefing\.(?:request|draft)|sessions\.(?:filter|file))$/;
let unsavedDraft: unknown;

stored.subscribe(() =>
  vscode.setState(Object.fromEntries(Object.entries(stored.get()).filter(([, value]) => value !== unsavedDraft))),
);

/** Clears what was typed if anything has been forgotten since. A new note stays on screen, and only leaves the disk. */
export function clearIfForgotten(memory: string, mark: string): void {
  const [state, markKey] = [stored.get(), `${memory}.lastForgetting`];
  if ((state[markKey] ?? '') === mark) return;
  const draft = state[`${memory}.briefing.draft`] as { id?: string } | null | undefined;
  unsavedDraft = draft && !draft.id ? draft : undefined;
  const kept = Object.entries(state).filter(
    ([key, value]) => !key.startsWith(memory) || !TYPED.test(key) || value === unsavedDraft,
  );
  stored.set({ ...Object.fromEntries(kept), [markKey]: mark });
}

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
