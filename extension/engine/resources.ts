import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import type { Config } from '../core/config';
import { Corpus } from '../core/indexing/corpus';
import { messageOf } from '../core/envelope';
import { createTokenCounter, type CountTokens } from '../core/text/tokens';
import type { Embedder } from '../embedding/embedder';
import { reasonToShunNative } from '../embedding/nativeSafety';
import { layoutOf } from '../store/layout';
import type { ShardSummary } from '../store/shardSummary';
import { Store } from '../store/store';
import type { EngineEvent } from './events';
import type { Project } from './inventory/inventory';
import { MIGRATIONS } from './migrations';

const IDLE_AFTER_MS = 300_000;

export interface ResourceOptions {
  /** The folder that holds the model and SQLite's WebAssembly. */
  assetsDir: string;
  /** How long after its last use the engine lets go of the model and the shards. The default is five minutes. */
  idleAfterMs?: number;
  /** It answers one question, so starting matters more than running. */
  isShortLived?: boolean;
}

/** The parts of an engine that take time to load and memory to keep. Each loads when it is first wanted. */
export class Resources {
  private openStore?: Store;
  private loadingEmbedder?: Promise<Embedder | Error>;
  private loadingCounter?: Promise<CountTokens>;
  private idleTimer?: NodeJS.Timeout;
  private lastCorpus?: { shards: ShardSummary[]; paths: string; corpus: Corpus };

  constructor(
    private readonly storeDir: string,
    private readonly options: ResourceOptions,
    private readonly owner: { config(): Config; emit(event: EngineEvent): void },
  ) {}

  store(): Store {
    return (this.openStore ??= new Store(this.storeDir, this.options.assetsDir, MIGRATIONS, (message) =>
      this.owner.emit({ type: 'waiting', message }),
    ));
  }

  tokenCounter(): Promise<CountTokens> {
    return (this.loadingCounter ??= readFile(join(this.options.assetsDir, 'o200k_base.bin')).then(createTokenCounter));
  }

  embedder(): Promise<Embedder | Error> {
    this.noteActivity();
    return (this.loadingEmbedder ??= this.loadEmbedder().catch((error: unknown) => {
      this.owner.emit({ type: 'log', level: 'warn', message: `The embedding model did not load: ${messageOf(error)}` });
      return new Error(messageOf(error).split('\n')[0]);
    }));
  }

  corpusOf(store: Store, projects: Project[]): Corpus {
    const shards = projects.flatMap((project) => project.shards);
    const paths = projects.map(({ path, shards }) => `${path} ${shards.length}`).join('\n');
    const last = this.lastCorpus;
    const isSame = last?.paths === paths && last.shards.length === shards.length;
    if (isSame && last.shards.every((shard, at) => shard === shards[at])) return last.corpus;
    // A scope larger than the cache is not loaded again because one of its shards changed.
    const held = new Map(last?.shards.map((shard, at) => [shard, last.corpus.segments[at].segment]));
    const corpus = new Corpus(
      projects.flatMap(({ path, shards }) =>
        shards.map((shard) => ({ project: path, segment: held.get(shard) ?? store.openShard(shard) })),
      ),
    );
    this.lastCorpus = { shards, paths, corpus };
    return corpus;
  }

  releaseCorpus(): void {
    this.lastCorpus = undefined;
  }

  noteActivity(): void {
    this.idleTimer ??= setTimeout(
      () => void this.release().then(collectGarbage),
      this.options.idleAfterMs ?? IDLE_AFTER_MS,
    ).unref();
    this.idleTimer.refresh();
  }

  /** All of it loads again when it is next wanted. */
  async release(): Promise<void> {
    const { loadingEmbedder } = this;
    clearTimeout(this.idleTimer);
    this.idleTimer = this.loadingEmbedder = this.loadingCounter = this.lastCorpus = undefined;
    this.openStore?.cache.clear();
    this.openStore?.factsFile.release();
    this.openStore?.decisionsFile.release();
    this.openStore?.factIndex.release();
    const embedder = await loadingEmbedder;
    if (embedder && !(embedder instanceof Error) && !this.options.isShortLived) await embedder.release();
  }

  private async loadEmbedder(): Promise<Embedder> {
    const { assetsDir, isShortLived } = this.options;
    const noteDirs = [join(assetsDir, 'cache'), layoutOf(this.storeDir).locks];
    const shunsNative = await reasonToShunNative(this.owner.config()['embedding.runtime'], assetsDir, noteDirs);
    const log = (message: string): void => this.owner.emit({ type: 'log', level: 'info', message });
    const { loadEmbedder } = await import('../embedding/embedder');
    return loadEmbedder(join(assetsDir, 'model'), log, { isForFewTexts: isShortLived, shunsNative });
  }
}

/** An idle process allocates nothing, so nothing else would set off a collection. */
function collectGarbage(): void {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc') as () => void;
  // The second frees the buffers whose owners the first found dead.
  collect();
  collect();
}
