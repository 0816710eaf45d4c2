import type { HostState } from '../../extension/surfaces/vscode/explorer/protocol';
import { onHostMessage } from './bridge';
import { observable, useObserved } from './observable';

/** Indexing changes the store many times a second. */
const REFRESH_GAP_MS = 400;

export const hostState = observable<HostState | undefined>(undefined);
/** Rises when what is on show may be out of date. */
export const revision = observable(0);
/** Rises every few seconds while the page can be seen. */
export const ticks = observable(0);
/** From when the engine stops until it answers again, and then until the notice has been shown. */
export const engineHealth = observable<'running' | 'stopped' | 'restarted'>('running');

let refreshTimer: number | undefined;

onHostMessage((message) => {
  if (message.type === 'state') hostState.set(message.state);
  if (message.type === 'tick') ticks.set(ticks.get() + 1);
  if (message.type === 'engine-stopped') engineHealth.set('stopped');
  if (message.type === 'changed' || message.type === 'engine-stopped') {
    refreshTimer ??= window.setTimeout(() => {
      refreshTimer = undefined;
      revision.set(revision.get() + 1);
    }, REFRESH_GAP_MS);
  }
});

/** No view is drawn before the host has sent its state. */
export function useHost(): HostState {
  return useObserved(hostState)!;
}
