import type { OperationName } from '../../../engine/operations';
import type { CommandId } from '../commandId';

/** None takes a path to write or removes history. Those go through commands, which ask the user. */
export const OPERATIONS = [
  'recall',
  'search',
  'predict',
  'reconstruct',
  'warmUp',
  'history',
  'why',
  'topics',
  'projects',
  'sessions',
  'session',
  'stats',
  'status',
  'usage',
  'roles',
  'brief',
  'notes',
  'addNote',
  'editNote',
  'removeNote',
  'errors',
  'confirmError',
  'rejectError',
  'strategies',
  'rules',
  'acceptRule',
  'dismissRule',
  'activity',
  'mute',
] as const satisfies OperationName[];

export const COMMANDS = [
  'retrace.copyHandoff',
  'retrace.connectAgent',
  'retrace.indexNow',
  'retrace.forget',
  'retrace.exportMemory',
  'retrace.exportSession',
  'retrace.importMemory',
  'retrace.checkStore',
  'retrace.addTranscriptFolder',
  'retrace.leaveSample',
  'retrace.showLog',
] as const satisfies CommandId[];
