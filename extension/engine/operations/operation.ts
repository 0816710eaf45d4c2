import type * as z from 'zod';
import type { Confinement } from '../inventory/inventory';
import type { Engine } from '../engine';

/** Who is asking. A surface sets this; it never comes from an operation's input. */
export interface Caller {
  /** The folder whose project is the default scope. Without one, the default is every project. */
  cwd?: string;
  signal?: AbortSignal;
  /** All that it may reach. Without one it is the owner, who may do anything. */
  confinement?: Confinement;
}

export interface Operation<Schema extends z.ZodObject = z.ZodObject, Output = unknown> {
  description: string;
  input: Schema;
  run(engine: Engine, input: z.output<Schema>, caller: Caller): Promise<Output>;
}

export function defineOperation<Schema extends z.ZodObject, Output>(
  operation: Operation<Schema, Output>,
): Operation<Schema, Output> {
  return operation;
}

/** Aborted when the caller gives up or the engine closes. */
export function signalOf(engine: Engine, caller: Caller): AbortSignal {
  return caller.signal ? AbortSignal.any([caller.signal, engine.closed]) : engine.closed;
}
