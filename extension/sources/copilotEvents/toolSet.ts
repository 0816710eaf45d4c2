import type { JsonObject } from '../../core/json';
import type { CallResult, TurnBody } from '../turns/calls';

/** The CLI and the editor log the same events, but each has tools of its own. */
export interface ToolSet {
  /** Undefined if the call is bookkeeping. */
  describeCall(name: string, input: JsonObject, cwd: string | undefined): TurnBody | undefined;
  /** Of a call that the log marks as a success, as it does a command that failed. */
  describeResult(text: string): CallResult;
}
