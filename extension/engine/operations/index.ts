import type * as z from 'zod';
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
