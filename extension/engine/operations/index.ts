import type * as z from 'zod';
import { activity, mute } from './activity';
import { brief, roles, usage } from './brief';
import { browseFacts } from './browseFacts';
import { check } from './check';
import { configure, incognito } from './configure';
import { connect, disconnect } from './connect';
import { confirmError, errors, rejectError } from './errors';
import { dropFact, facts, keepFact } from './facts';
import { forget, lastForgetting } from './forget';
import { fileHistory } from './fileHistory';
import { hook } from './hook';
import { ingest, watch } from './ingest';
import { learn, nextToLearn, saveFacts } from './learn';
import { projects, sessions, stats } from './listings';
import { merge, unmerge } from './merge';
import { addNote, editNote, notes, removeNote } from './notes';
import { predict, recall, reconstruct, search, warmUp } from './questions';
import { acceptRule, dismissRule, rules } from './rules';
import { searchAll } from './searchAll';
import { session } from './session';
import { shareFacts } from './shareFacts';
import { show } from './show';
import { status } from './status';
import { strategies } from './strategies';
import { sync } from './sync';
import { topics } from './topics';
import { exportMemory, importMemory } from './transfer';
import { why } from './why';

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
  why,
  topics,
  facts,
  browseFacts,
  keepFact,
  dropFact,
  shareFacts,
  learn,
  nextToLearn,
  saveFacts,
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
  rules,
  acceptRule,
  dismissRule,
  hook,
  activity,
  mute,
  warmUp,
  projects,
  sessions,
  session,
  status,
  show,
  stats,
  check,
  forget,
  lastForgetting,
  export: exportMemory,
  import: importMemory,
  merge,
  unmerge,
  configure,
  incognito,
  sync,
  connect,
  disconnect,
};

export type OperationName = keyof typeof OPERATIONS;
export type InputOf<Name extends OperationName> = z.input<(typeof OPERATIONS)[Name]['input']>;
export type OutputOf<Name extends OperationName> = Awaited<ReturnType<(typeof OPERATIONS)[Name]['run']>>;
