import { fork, type ChildProcess } from 'node:child_process';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createBirpc, type BirpcReturn } from 'birpc';
import { RetraceError, type Envelope } from '../../core/envelope';
import type { Engine } from '../engine';
import type { IngestResult } from '../events';
import { embedPending } from './embedPending';
import type { IndexerFunctions, OwnerFunctions } from './indexerProtocol';
import { readNew } from './readNew';

/** Long enough to stay for the next turn of a live session. */
const LINGER_MS = 45_000;

/** The two heavy steps of indexing. */
interface IndexingSteps {
  read(paths: string[], signal: AbortSignal): Promise<IngestResult>;
  /** Resolves with the reason when the model cannot load. */
  embed(signal: AbortSignal): Promise<Error | undefined>;
}

const clients = new WeakMap<Engine, IndexingSteps>();

export function indexingStepsOf(engine: Engine): IndexingSteps {
  if (!engine.options.indexesInBackground) {
    return { read: (paths, signal) => readNew(engine, paths, signal), embed: (signal) => embedPending(engine, signal) };
  }
  const client = clients.get(engine) ?? new IndexerClient(engine);
  clients.set(engine, client);
  return client;
}

interface Running {
  child: ChildProcess;
  rpc: BirpcReturn<IndexerFunctions, OwnerFunctions>;
}

/**
 * Indexes in a process of its own, since writing a shard or embedding a chunk holds a thread for longer than a whole
 * question takes. The process ends soon after its work does, and so gives back all of its memory.
 */
class IndexerClient implements IndexingSteps {
  private running?: Running;
  private lingering?: NodeJS.Timeout;
  private lastCallId = 0;
  private openCalls = 0;

  constructor(private readonly engine: Engine) {
    engine.closed.addEventListener('abort', () => this.stop());
  }

  async read(paths: string[], signal: AbortSignal): Promise<IngestResult> {
    const { result, unreadFiles } = await this.call((rpc, id) => rpc.read(id, paths), signal);
    this.engine.unreadFiles.clear();
    for (const problem of unreadFiles) this.engine.unreadFiles.set(problem.file, problem);
    return result;
  }

  async embed(signal: AbortSignal): Promise<Error | undefined> {
    const reason = await this.call((rpc, id) => rpc.embed(id), signal);
    return reason ? new Error(reason) : undefined;
  }

  private async call<Data>(
    send: (rpc: Running['rpc'], id: number) => Promise<Envelope<Data>>,
    signal: AbortSignal,
  ): Promise<Data> {
    signal.throwIfAborted();
    clearTimeout(this.lingering);
    const { rpc } = (this.running ??= this.start());
    const id = ++this.lastCallId;
    const cancel = (): void => void rpc.cancel(id).catch(() => undefined);
    signal.addEventListener('abort', cancel);
    this.openCalls++;
    const reply = await send(rpc, id).catch(() => undefined);
    signal.removeEventListener('abort', cancel);
    if (--this.openCalls === 0) this.lingering = setTimeout(() => this.stop(), LINGER_MS).unref();
    signal.throwIfAborted();
    if (!reply)
      throw new RetraceError(
        'engine-stopped',
        'The indexing process stopped. What it had read is kept, and indexing goes on from there.',
      );
    if (!reply.ok) throw new RetraceError(reply.error.code, reply.error.message);
    return reply.data;
  }

  private start(): Running {
    const { options, storeDir } = this.engine;
    const child = fork(
      join(options.assetsDir, 'indexer.js'),
      [JSON.stringify({ ...options, storeDir, indexesInBackground: false })],
      {
        // Windows cannot delete or update a folder that a process stands in.
        cwd: tmpdir(),
        execArgv: [],
        stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
      },
    );
    const rpc = createBirpc<IndexerFunctions, OwnerFunctions>(
      { notify: (event) => this.engine.emit(event) },
      {
        post: (message: object) => child.send(message, () => undefined),
        on: (receive) => child.on('message', receive),
        timeout: -1,
      },
    );
    const onEnd = (): void => {
      if (this.running?.child === child) this.running = undefined;
      rpc.$close();
    };
    child.once('exit', onEnd).on('error', onEnd);
    return { child, rpc };
  }

  private stop(): void {
    clearTimeout(this.lingering);
    if (this.running?.child.connected) this.running.child.disconnect();
    this.running = undefined;
  }
}
