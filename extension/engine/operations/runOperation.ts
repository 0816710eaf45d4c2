import { describeIssues } from '../../core/config';
import { failureOf, RetraceError, type Envelope } from '../../core/envelope';
import type { Engine } from '../engine';
import type { Caller } from '../scope/caller';
import { OPERATIONS, type OperationName, type OutputOf } from '.';
import { CONFINED_READS, CONFINED_WRITES } from './access';
import type { Operation } from './operation';
import { viewFor } from '../gate/outgoing';

/** Validates the input, whatever it is, and never throws. */
export async function runOperation<Name extends OperationName>(
  engine: Engine,
  name: Name,
  input: unknown,
  caller: Caller = {},
): Promise<Envelope<OutputOf<Name>>> {
  const startedAtMs = performance.now();
  engine.noteActivity();
  let envelope: Envelope<OutputOf<Name>>;
  try {
    if (!Object.hasOwn(OPERATIONS, name)) {
      throw new RetraceError(
        'unknown-operation',
        `No operation named ${name}. Known: ${Object.keys(OPERATIONS).join(', ')}.`,
      );
    }
    const { confinement } = caller;
    if (confinement && !CONFINED_READS.includes(name) && !CONFINED_WRITES.includes(name)) {
      throw new RetraceError('out-of-scope', `Only the user can run ${name}, from the editor or the command line.`);
    }
    const view = await viewFor(engine, caller);
    const operation: Operation = OPERATIONS[name];
    const parsed = operation.input.safeParse(input ?? {});
    if (!parsed.success) throw new RetraceError('invalid-input', `${describeIssues(parsed.error)}.`);
    envelope = { ok: true, data: (await operation.run(view, parsed.data, caller)) as OutputOf<Name> };
  } catch (error) {
    envelope = { ok: false, error: failureOf(error) };
    if (envelope.error.code === 'internal' && error instanceof Error) {
      engine.emit({ type: 'log', level: 'error', message: error.stack ?? error.message });
    }
  }
  const elapsedMs = Math.round(performance.now() - startedAtMs);
  engine.emit({
    type: 'log',
    level: 'debug',
    message: `${name}: ${envelope.ok ? 'ok' : envelope.error.code} in ${elapsedMs} ms`,
  });
  return envelope;
}
