import type { OperationName } from '.';

/**
 * What a confined caller, such as an agent or an HTTP client, may run. The rest remove memory, name files or speak of
 * the whole store, and are the owner's alone.
 */
export const CONFINED_READS: OperationName[] = [
  ...(['search', 'recall', 'predict', 'reconstruct', 'searchAll', 'history', 'why', 'topics', 'warmUp'] as const),
  ...([
    'projects',
    'sessions',
    'session',
    'show',
    'stats',
    'usage',
    'roles',
    'notes',
    'errors',
    'strategies',
    'rules',
    'facts',
    'nextToLearn',
  ] as const),
];

/** A briefing is among them because it records what it delivered. */
export const CONFINED_WRITES: OperationName[] = [
  'brief',
  'addNote',
  'editNote',
  'removeNote',
  'confirmError',
  'rejectError',
  'saveFacts',
];
