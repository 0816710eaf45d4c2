import { RetraceError, type Envelope } from '../../core/envelope';
import type { Engine } from '../engine';
import type { IngestResult } from '../events';
import { ChildLink, type Remote } from '../processes/childLink';
import type { SyncRequest, SyncResult } from '../sync/report';
import { embedPending } from './embedPending';
import type { IndexerFunctions } from './indexerProtocol';
import { readNew } from '../ingest/readNew';

/** Long enough to stay for the next turn of a live session. */
const LINGER_MS = 45_000;

/** The heavy steps of indexing. */
interface IndexingSteps {
  read(paths: string[], signal: AbortSignal): Promise<IngestResult>;
  /** Resolves with the reason when the model cannot load. */
  embed(signal: AbortSignal): Promise<Error | undefined>;
  sync(request: SyncRequest, signal: AbortSignal): Promise<SyncResult>;
}

const clients = new WeakMap<Engine, IndexingSteps>();

export function indexingStepsOf(engine: Engine): IndexingSteps {
  if (!engine.options.indexesInBackground) {
    return {
      read: (paths, signal) => readNew(engine, paths, signal),
      embed: (signal) => embedPending(engine, signal),
      sync: async (request, signal) => (await import('../sync/syncNow')).syncNow(engine, request, signal),
    };
  }
  const client = clients.get(engine) ?? new IndexerClient(engine);
  clients.set(engine, client);
  return client;
}

/**
 * Indexes in a process of its own, since writing a shard or embedding a chunk holds a thread for longer than a whole
 * question takes. The process ends soon after its work does, and so gives back all of its memory.
 */
class IndexerClient implements IndexingSteps {
  private running?: ChildLink<IndexerFunctions>;
  private lingering?: NodeJS.Timeout;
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

  sync(request: SyncRequest, signal: AbortSignal): Promise<SyncResult> {
    return this.call((rpc, id) => rpc.sync(id, request), signal);
  }

  private async call<Data>(
    send: (rpc: Remote<IndexerFunctions>, id: number) => Promise<Envelope<Data>>,
    signal: AbortSignal,
  ): Promise<Data> {
    signal.throwIfAborted();
    clearTimeout(this.lingering);
    this.running ??= this.start();
    this.openCalls++;
    const reply = await this.running.call(send, signal);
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

  private start(): ChildLink<IndexerFunctions> {
    const { options, storeDir } = this.engine;
    const link = new ChildLink<IndexerFunctions>(
      'indexer.js',
      { ...options, storeDir, indexesInBackground: false },
      (event) => this.engine.emit(event),
      { stdio: ['ignore', 'ignore', 'inherit', 'ipc'] },
    );
    void link.ended.then(() => {
      if (this.running === link) this.running = undefined;
    });
    return link;
  }

  private stop(): void {
    clearTimeout(this.lingering);
    this.running?.disconnect();
    this.running = undefined;
  }
}
