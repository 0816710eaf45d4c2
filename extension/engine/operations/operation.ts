import type * as z from 'zod';
import type { Engine } from '../engine';
import type { Caller } from '../scope/caller';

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
