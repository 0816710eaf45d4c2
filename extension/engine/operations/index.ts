import type * as z from 'zod';
import { describeIssues } from '../../core/config';
import { failureOf, RetraceError, type Envelope } from '../../core/envelope';
import type { Engine } from '../engine';
import { CONFINED_READS, CONFINED_WRITES } from './access';
import { brief, roles, usage } from './brief';
import { check } from './check';
import { configure } from './configure';
import { confirmError, errors, rejectError } from './errors';
import { forget } from './forget';
import { fileHistory } from './fileHistory';
import { ingest, watch } from './ingest';
import { projects, sessions, stats } from './listings';
import { merge, unmerge } from './merge';
import { addNote, editNote, notes, removeNote } from './notes';
import type { Caller, Operation } from './operation';
import { predict, recall, reconstruct, search, warmUp } from './questions';
import { searchAll } from './searchAll';
import { session } from './session';
import { show } from './show';
import { status } from './status';
import { strategies } from './strategies';
import { topics } from './topics';
import { exportMemory, importMemory } from './transfer';

/** Every surface derives from this table. */
export const OPERATIONS = {
  ingest,
  watch,
  search,
  recall,
  predict,
  reconstruct,
  searchAll,
  history: fileHistory,
  topics,
  brief,
  usage,
  roles,
  addNote,
  editNote,
  removeNote,
  notes,
  errors,
  confirmError,
  rejectError,
  strategies,
  warmUp,
  projects,
  sessions,
  session,
  status,
  show,
  stats,
  check,
  forget,
  export: exportMemory,
  import: importMemory,
  merge,
  unmerge,
  configure,
};

export type OperationName = keyof typeof OPERATIONS;
export type InputOf<Name extends OperationName> = z.input<(typeof OPERATIONS)[Name]['input']>;
export type OutputOf<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]['run']>>;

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
    const operation: Operation = OPERATIONS[name];
    const parsed = operation.input.safeParse(input ?? {});
    if (!parsed.success) throw new RetraceError('invalid-input', `${describeIssues(parsed.error)}.`);
    envelope = {
      ok: true,
      data: (await operation.run(
        confinement ? engine.within(confinement) : engine,
        parsed.data,
        caller,
      )) as OutputOf<Name>,
    };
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
