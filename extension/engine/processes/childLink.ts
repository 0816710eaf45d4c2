import { fork, type ChildProcess, type ForkOptions } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createBirpc, type BirpcReturn } from 'birpc';
import type { EngineOptions } from '../engine';
import type { EngineEvent } from '../events';
import type { Cancellable, ParentFunctions } from './protocol';

/** The functions that a child offers, as its parent calls them. */
export type Remote<Functions extends object> = BirpcReturn<Functions & Cancellable, ParentFunctions>;

/** One life of a child process that runs an engine, as its parent sees it. The extension host loads this too. */
export class ChildLink<Functions extends object> {
  readonly process: ChildProcess;
  /** Resolves with the cause once the process has gone. */
  readonly ended: Promise<string>;
  private readonly rpc: Remote<Functions>;
  private lastCallId = 0;

  constructor(
    script: string,
    options: EngineOptions,
    notify: (event: EngineEvent) => void,
    forkOptions: Pick<ForkOptions, 'env' | 'stdio'>,
  ) {
    const child = (this.process = fork(join(options.assetsDir, script), [JSON.stringify(options)], {
      // Windows cannot delete or update a folder that a process stands in.
      cwd: tmpdir(),
      // The parent's own flags, such as its debugging port, are not for the child.
      execArgv: [],
      ...forkOptions,
    }));
    this.rpc = createBirpc<Functions & Cancellable, ParentFunctions>(
      { notify },
      {
        // A failed send means that the child is going, and its exit settles every call.
        post: (message: object) => child.send(message, () => undefined),
        on: (receive) => child.on('message', receive),
        // Indexing takes as long as it takes.
        timeout: -1,
      },
    );
    this.ended = new Promise<string>((resolve) => {
      child.on('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
      child.on('error', (error) => resolve(error.message));
    });
    void this.ended.then(() => this.rpc.$close());
  }

  /** Calls answer in an envelope, so undefined means that the child has gone. */
  async call<Reply>(
    send: (child: Remote<Functions>, callId: number) => Promise<Reply>,
    signal?: AbortSignal,
  ): Promise<Reply | undefined> {
    const callId = ++this.lastCallId;
    const child = this.rpc as unknown as Remote<object>;
    // Sent as a call: birpc sends events sooner, so one could overtake the call that it cancels.
    const cancel = (): void => void child.cancel(callId).catch(() => undefined);
    signal?.addEventListener('abort', cancel);
    try {
      return await send(this.rpc, callId);
    } catch {
      return undefined;
    } finally {
      signal?.removeEventListener('abort', cancel);
    }
  }

  /** The child ends itself when its channel closes. */
  disconnect(): void {
    if (this.process.connected) this.process.disconnect();
  }
}
