import { createBirpc } from 'birpc';
import { enveloped, type Envelope } from '../../core/envelope';
import { Engine, type EngineOptions } from '../engine';
import type { Cancellable, ParentFunctions } from './protocol';

/** The other end of a `ChildLink`: this process's engine, and the parent's calls to it. */
export class ParentLink {
  readonly engine = new Engine(JSON.parse(process.argv[2]) as EngineOptions);
  private readonly running = new Map<number, AbortController>();

  offer<Functions extends object>(functions: Functions): void {
    const parent = createBirpc<ParentFunctions, Functions & Cancellable>(
      { ...functions, cancel: (callId) => this.running.get(callId)?.abort() },
      {
        // With a callback, sending to a parent that has gone is not an uncaught error.
        post: (message: object) => process.send?.(message, () => undefined),
        on: (receive) => process.on('message', receive),
        eventNames: ['notify'],
      },
    );
    this.engine.subscribe((event) => void parent.notify(event));
  }

  /** Runs a call that the parent can cancel. It never rejects. */
  async serve<Data>(callId: number, work: (signal: AbortSignal) => Promise<Envelope<Data>>): Promise<Envelope<Data>> {
    const controller = new AbortController();
    this.running.set(callId, controller);
    const reply = await enveloped(() => work(controller.signal));
    this.running.delete(callId);
    return reply;
  }

  cancelAll(): void {
    for (const controller of this.running.values()) controller.abort();
  }
}
