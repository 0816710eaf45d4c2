import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import type { Failure } from '../../../core/envelope';
import type { EngineOptions } from '../../../engine/engine';
import { EngineClient } from '../child/engineClient';
import { WatchKeeper } from '../indexing/watchKeeper';
import { IndexingView } from '../indexing/indexingView';
import { notify } from '../display/notifications';
import { ModelChoice } from '../model/modelChoice';
import { copySettingsToSample } from '../settings/sampleSettings';
import { SettingsMirror } from '../settings/settingsMirror';
import { userSettingsOf } from '../settings/userSettings';
import { currentFolder } from './currentFolder';

export type MemoryKind = 'own' | 'sample';

/** One store with the engine that serves it: the user's own, or the sample. */
export class Memory {
  readonly client: EngineClient;
  readonly indexing: IndexingView;
  readonly models: ModelChoice;
  private readonly mirrorings = new vscode.EventEmitter<void>();
  readonly onDidMirrorSettings = this.mirrorings.event;
  readonly settings: Pick<SettingsMirror, 'sync' | 'inForce'>;
  private readonly watchKeeper: WatchKeeper;

  constructor(
    readonly kind: MemoryKind,
    context: vscode.ExtensionContext,
    log: vscode.LogOutputChannel,
  ) {
    this.client = new EngineClient(engineOptions(kind, context), () => vscode.workspace.isTrusted);
    this.client.subscribe((event) => {
      if (event.type === 'log') log[event.level](event.message);
      if (event.type === 'configured') void this.settings.sync();
    });
    const editor = userSettingsOf(context);
    this.settings =
      kind === 'own'
        ? new SettingsMirror(this.client, editor, () => this.mirrorings.fire())
        : { sync: (): Promise<Failure | undefined> => copySettingsToSample(this.client, editor) };
    this.models = new ModelChoice(context.globalState);
    this.watchKeeper = new WatchKeeper(this.client, this.settings);
    this.indexing = new IndexingView(this.client, this.watchKeeper, log, context.globalState);
  }

  async applySettings(): Promise<void> {
    const failure = await this.settings.sync();
    if (failure) notify('Error', `Retrace could not apply its settings. ${failure.message}`);
    // A wrong setting may have kept the watch from starting.
    else void this.indexing.keepCurrent();
  }

  async close(): Promise<void> {
    this.watchKeeper.pause();
    this.indexing.dispose();
    await this.client.close();
  }
}

function engineOptions(kind: MemoryKind, context: vscode.ExtensionContext): EngineOptions {
  const assetsDir = context.asAbsolutePath('dist');
  const storageDir = context.globalStorageUri.fsPath;
  if (kind === 'sample') {
    return {
      assetsDir,
      storeDir: join(storageDir, 'sample-store'),
      onlyPaths: [context.asAbsolutePath('media/sample')],
    };
  }
  // Storage is <User>/globalStorage/<extension>, or <User>/profiles/<id>/globalStorage/<extension>.
  const profileDir = dirname(dirname(storageDir));
  const userDir = basename(dirname(profileDir)) === 'profiles' ? dirname(dirname(profileDir)) : profileDir;
  return { assetsDir, editorUserDirs: [userDir], indexesInBackground: true, openFolder: currentFolder()?.uri.fsPath };
}
