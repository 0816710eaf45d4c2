import { homedir } from 'node:os';
import type { Config } from '../core/config';
import type { Corpus } from '../core/indexing/corpus';
import { NO_PROJECT } from '../core/projects';
import type { CountTokens } from '../core/text/tokens';
import type { Problem } from '../core/sessions/transcript';
import type { Embedder } from '../embedding/embedder';
import type { Environment } from '../sources/finding/discovery';
import { ConfigFile } from '../store/configFile';
import { layoutOf } from '../store/layout';
import type { Store } from '../store/store';
import { Inventory, type Confinement, type Project } from './inventory/inventory';
import type { EngineEvent } from './events';
import { Resources, type ResourceOptions } from './resources';
import { storeDirOf } from './scope/paths';
import { workplaceOf } from './scope/workplace';
import { Exclusions } from './gate/exclusions';

/** A request with a relative date brings a confinement of its own each time. */
const MAX_VIEWS = 16;

export interface EngineOptions extends ResourceOptions {
  /** The default is `RETRACE_HOME`, else `~/.retrace`. */
  storeDir?: string;
  editorUserDirs?: string[];
  /** Where the user works. Its project gets its vectors first. */
  openFolder?: string;
  /** Read these in place of the agents' usual places. */
  onlyPaths?: string[];
  /** For an engine that answers questions while it indexes. */
  indexesInBackground?: boolean;
}

/** What operations work with. */
export class Engine {
  readonly storeDir: string;
  readonly environment: Environment;
  readonly configFile: ConfigFile;
  /** Transcripts that could not be read at all, and so have no position to keep their problem with. */
  readonly unreadFiles = new Map<string, Problem>();
  /** How many watches of the agents' usual places are going. */
  usualWatches = 0;
  private readonly resources: Resources;
  private readonly listeners: Set<(event: EngineEvent) => void>;
  private readonly closing: AbortController;
  private readonly views = new Map<string, Engine>();
  private last?: { inventory: Inventory; exclusions?: Exclusions };
  private lastExclusions?: { config: Config; inventory: Inventory; exclusions: Exclusions };

  constructor(
    readonly options: EngineOptions,
    private readonly view?: { whole: Engine; confinement: Confinement },
  ) {
    const { env: variables, platform } = process;
    this.environment = { homeDir: homedir(), variables, platform, editorUserDirs: options.editorUserDirs ?? [] };
    this.storeDir = storeDirOf(options.storeDir);
    this.configFile = view?.whole.configFile ?? new ConfigFile(layoutOf(this.storeDir).config);
    this.listeners = view?.whole.listeners ?? new Set();
    this.closing = view?.whole.closing ?? new AbortController();
    this.resources = view?.whole.resources ?? new Resources(this.storeDir, options, this);
  }

  /** The same engine, seeing only a part of the store. An operation cannot forget to check what it cannot see. */
  within(confinement: Confinement): Engine {
    const key = JSON.stringify(confinement);
    const view = this.views.get(key) ?? new Engine(this.options, { whole: this, confinement });
    this.views.delete(key);
    this.views.set(key, view);
    for (const oldest of [...this.views.keys()].slice(0, -MAX_VIEWS)) this.views.delete(oldest);
    return view;
  }

  /** The engine that this one is a view of, or itself. */
  get whole(): Engine {
    return this.view?.whole ?? this;
  }

  /** Aborted when the engine closes. */
  get closed(): AbortSignal {
    return this.closing.signal;
  }

  config(): Config {
    return this.configFile.read();
  }

  store(): Promise<Store> {
    return Promise.resolve(this.resources.store());
  }

  tokenCounter(): Promise<CountTokens> {
    return this.resources.tokenCounter();
  }

  /** The model, or why it cannot be had. Keywords answer without it. */
  embedder(): Promise<Embedder | Error> {
    return this.resources.embedder();
  }

  /** Runs `work` on the store as it is now, and again if another process changes a shard under it. */
  async read<Result>(work: (inventory: Inventory, store: Store) => Result): Promise<Result> {
    const store = await this.store();
    return store.retryOnChange(() => work(this.inventoryOf(store), store));
  }

  inventoryOf(store: Store): Inventory {
    const catalog = store.catalog();
    const decisions = store.decisions();
    const inForce = this.view && !this.view.confinement.isOwners ? this.whole.exclusionsOf(store) : undefined;
    const exclusions = inForce?.isEmpty ? undefined : inForce;
    const { last } = this;
    if (last?.inventory.catalog === catalog && last.inventory.decisions === decisions && last.exclusions === exclusions)
      return last.inventory;
    const inventory = new Inventory(catalog, decisions, this.resolvedConfinement(store), exclusions);
    this.last = { inventory, exclusions };
    return inventory;
  }

  /** The same object for as long as the settings and the store stay as they are. */
  exclusionsOf(store: Store): Exclusions {
    const [config, inventory] = [this.config(), this.whole.inventoryOf(store)];
    if (this.lastExclusions?.config !== config || this.lastExclusions.inventory !== inventory)
      this.lastExclusions = {
        config,
        inventory,
        exclusions: new Exclusions(config, this.environment.homeDir, inventory),
      };
    return this.lastExclusions.exclusions;
  }

  corpusOf(store: Store, projects: Project[]): Corpus {
    return this.resources.corpusOf(store, projects);
  }

  /** An engine that nobody has used for some minutes lets go of the model and the shards. */
  noteActivity(): void {
    this.resources.noteActivity();
  }

  /** Lets go of the passages that were held for the next question. */
  releaseText(): void {
    this.resources.releaseCorpus();
  }

  subscribe(listener: (event: EngineEvent) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: EngineEvent): void {
    for (const listener of this.listeners) listener(event);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.resources.release();
  }

  private resolvedConfinement(store: Store): Confinement | undefined {
    if (!this.view) return undefined;
    const { project, filter } = this.view.confinement;
    if (project === undefined || project === NO_PROJECT) return { project, filter };
    const { path } = workplaceOf(
      this.view.whole.inventoryOf(store),
      { project, allProjects: false },
      {},
      this.environment.homeDir,
    );
    return { project: path ?? project, filter };
  }
}
