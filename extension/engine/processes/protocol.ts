import type { EngineEvent } from '../events';

export interface Cancellable {
  cancel(callId: number): void;
}

export interface ParentFunctions {
  notify(event: EngineEvent): void;
}
