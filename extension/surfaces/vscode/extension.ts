import * as vscode from 'vscode';
import { registerChat } from './chat/register';
import { Briefings } from './briefing/briefings';
import { EditorWindows } from './briefing/editorWindows';
import { registerErrorQuickFix } from './briefing/knownErrors';
import { TerminalHint } from './briefing/terminalHint';
import { ZoneStatus } from './briefing/zoneStatus';
import { registerCommands } from './commands';
import { offerToConnect } from './connect/connectAgent';
import { Documents } from './display/documents';
import { Explorer } from './explorer/explorer';
import { Memories } from './memory/memories';
import { registerOriginHover } from './origins/originHover';
import { registerIncognitoSign } from './settings/incognito';
import { suggestSync } from './upkeep/sync';

/** Leaves the processor to the editor while it starts. */
const FIRST_INDEXING_DELAY_MS = 3000;

let closeEngines: (() => Promise<void>) | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Retrace', { log: true });
  const memories = new Memories(context, log);
  const documents = new Documents();
  const windows = new EditorWindows();
  const briefings = new Briefings(windows, documents);
  const zone = new ZoneStatus(memories, briefings, context.globalState);
  const explorer = new Explorer(context.extensionUri, {
    memories,
    documents,
    windows,
    log,
    sampleFiles: context.asAbsolutePath('media/sample/files'),
  });
  const indexFirst = async (): Promise<void> => {
    await memories.own.indexing.keepCurrent();
    zone.refresh();
    await Promise.all([
      offerToConnect(memories.own.client, context.globalState),
      suggestSync(memories.own, context.globalState),
    ]);
  };
  const firstIndexing = setTimeout(() => void indexFirst(), FIRST_INDEXING_DELAY_MS);
  closeEngines = (): Promise<void> => memories.close();

  context.subscriptions.push(
    log,
    documents,
    windows,
    zone,
    explorer,
    registerIncognitoSign(memories.own),
    registerErrorQuickFix(),
    registerOriginHover(memories),
    new TerminalHint(memories),
    new vscode.Disposable(() => clearTimeout(firstIndexing)),
    ...registerCommands(memories, documents, briefings, explorer, log),
    ...registerChat(context.extension, memories, documents.aids, log),
    // While indexing is paused, nothing tells of what another process has set.
    vscode.window.onDidChangeWindowState(
      ({ focused }) => focused && memories.own.settings.inForce && memories.own.settings.sync(),
    ),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('retrace')) void memories.applySettings().then(() => zone.refresh());
    }),
  );
}

export async function deactivate(): Promise<void> {
  await closeEngines?.();
}
