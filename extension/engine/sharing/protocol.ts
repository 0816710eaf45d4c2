import type { Envelope } from '../../core/envelope';
import type { Environment } from '../../sources/source';
import type { OperationName } from '../operations';
import type { Caller } from '../scope/caller';
import type { ToolCall } from '../tools/toolRunner';

/** The scope flags of the command line, as they were typed. */
export type ScopeFlags = Partial<Record<'project' | 'source' | 'agent' | 'since' | 'until', string>> & {
  allProjects?: boolean;
};

/** What an engine does for one caller, in the caller's process or across a socket. */
export interface EngineService {
  /** `scope` confines an operation that has no such fields of its own. */
  run(call: { name: OperationName; input: unknown; cwd: string; scope: ScopeFlags }): Promise<Envelope<unknown>>;
  /** The caller that a server with these flags acts as, or why there can be none. */
  confine(scope: ScopeFlags, cwd: string): Promise<Envelope<Caller>>;
  callTool(id: number, call: Omit<ToolCall, 'signal'>): Promise<{ ok: boolean; text: string }>;
  cancel(id: number): void;
  /** Whether it keeps memory current for a process with this environment too. */
  watches(environment: Environment): boolean;
  ping(): void;
}

/** What a running engine leaves in its store, which only the user can read. */
export interface Address {
  socket: string;
  /** The path by which the engine finds its store. A copy of the store has this file too. */
  storeDir: string;
  /** Each side proves itself with its word: anyone can open a pipe on Windows, or make one with a dead engine's name. */
  callerWord: string;
  engineWord: string;
}
