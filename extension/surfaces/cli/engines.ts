import { join } from 'node:path';
import type { EngineEvent } from '../../engine/events';
import { storeDirOf } from '../../engine/scope/paths';
import { buildIdOf, meetingPlaceOf, type MeetingPlace } from '../../engine/sharing/meetingPlace';
import type { EngineService } from '../../engine/sharing/protocol';
import { SharedEngine, type RemoteService } from '../../engine/sharing/sharedEngine';
import { loadWithCodeCache } from './codeCache';
import type { OwnEngine } from './ownEngine';

interface Options {
  storeDir?: string;
  assetsDir: string;
  /** The command, which decides what is worth keeping compiled. */
  purpose: string;
  isLongLived?: boolean;
  onEvent: (event: EngineEvent) => void;
}

/** The engines that a command can use: one that is already running on its store, or else its own. */
export class Engines {
  readonly storeDir: string;
  private loaded?: OwnEngine;
  private finding?: Promise<SharedEngine | undefined>;
  private isSharing = false;

  constructor(private readonly options: Options) {
    this.storeDir = storeDirOf(options.storeDir);
  }

  get meetingPlace(): MeetingPlace {
    return meetingPlaceOf(this.storeDir, this.options.assetsDir);
  }

  get own(): OwnEngine {
    if (this.loaded) return this.loaded;
    const { assetsDir, purpose, isLongLived, onEvent } = this.options;
    const bundle = loadWithCodeCache(join(assetsDir, 'ownEngine.js'), buildIdOf(assetsDir), purpose) as {
      OwnEngine: typeof OwnEngine;
    };
    this.loaded = new bundle.OwnEngine({
      storeDir: this.storeDir,
      assetsDir,
      indexesInBackground: isLongLived,
      isShortLived: !isLongLived && purpose !== 'ingest',
      openFolder: process.cwd(),
    });
    this.loaded.engine.subscribe(onEvent);
    return this.loaded;
  }

  /** For the process that holds the lock, and so need not look for another engine. */
  shareOwn(...lock: Required<Parameters<OwnEngine['share']>>): void {
    this.isSharing = true;
    this.own.share(...lock);
  }

  shared(): Promise<SharedEngine | undefined> {
    if (this.isSharing) return Promise.resolve(undefined);
    const earlier = this.finding ?? Promise.resolve(undefined);
    return (this.finding = earlier.then((known) => {
      if (known?.serves(this.storeDir)) return known;
      known?.close();
      return SharedEngine.find(this.meetingPlace);
    }));
  }

  /** `ifCutOff` is for a request that must not be made twice: it gives the reply when the other engine fails to. */
  async ask<Reply>(
    send: (service: EngineService | RemoteService) => Promise<Reply>,
    ifCutOff?: () => Reply,
  ): Promise<Reply> {
    const shared = await this.shared();
    const answered = await shared?.ask(send);
    if (answered) return answered.reply;
    return shared && ifCutOff ? ifCutOff() : send(this.own.service);
  }

  async close(): Promise<void> {
    (await this.finding)?.close();
    await this.loaded?.close();
  }
}
