import * as vscode from 'vscode';
import { failureOf } from '../../core/envelope';
import { shorten } from '../../core/text/shorten';
import { connectAgent } from './connect/connectAgent';
import { toggleIncognito } from './settings/incognito';
import { addNote, noteFile, noteSelection } from './briefing/addNote';
import type { Briefings } from './briefing/briefings';
import { brief } from './briefing/briefPicker';
import { lookUpError } from './briefing/knownErrors';
import { listNotes } from './briefing/notesList';
import type { CommandId } from './commandId';
import type { Documents } from './display/documents';
import type { Explorer } from './explorer/explorer';
import { LearnCommand } from './learn/learnCommand';
import type { Memories } from './memory/memories';
import { notify } from './display/notifications';
import { selectedPlace } from './origins/place';
import { Picker } from './palette/picker';
import type { Mode } from './palette/rows';
import { checkStore } from './upkeep/checkStore';
import { forget } from './upkeep/forget';
import { manageMemory } from './upkeep/manageMemory';
import { addTranscriptFolder, excludeProject, mergeProject, unmergeProject } from './upkeep/projects';
import { shareFacts } from './upkeep/shareFacts';
import { sync } from './upkeep/sync';
import { exportMemory, exportSession, importMemory } from './upkeep/transfer';

/** The model reads about this much of a question. */
const SELECTION_CHARACTERS = 1000;

export function registerCommands(
  memories: Memories,
  documents: Documents,
  briefings: Briefings,
  explorer: Explorer,
  log: vscode.LogOutputChannel,
): vscode.Disposable[] {
  const ask = (mode: Mode, query?: unknown): void =>
    new Picker(mode, memories.current, documents).show(textIn(query) ?? '');

  const { own } = memories;
  const learning = new LearnCommand(memories);
  const handlers: Record<CommandId, (argument?: unknown) => unknown> = {
    'retrace.openExplorer': (route) => explorer.openInSidebar(route),
    'retrace.openExplorerInEditor': (route) => explorer.openInEditor(route),
    'retrace.fileHistory': (argument) => {
      const uri = argument instanceof vscode.Uri ? argument : vscode.window.activeTextEditor?.document.uri;
      if (uri?.scheme === 'file') return explorer.openInSidebar({ view: 'sessions', file: uri.fsPath });
      return notify('Information', 'Open a saved file first, then ask for the sessions that touched it.');
    },
    'retrace.why': (place) => explorer.openInSidebar({ view: 'recall', place: textIn(place) ?? selectedPlace() }),
    'retrace.recall': (query) => ask('recall', query),
    'retrace.search': (query) => ask('search', query),
    'retrace.recallSelection': () => {
      const editor = vscode.window.activeTextEditor;
      const query = shorten(editor?.document.getText(editor.selection) ?? '', SELECTION_CHARACTERS);
      if (query) ask('recall', query);
      else notify('Information', 'Select some code or an error message first, then run “Recall for Selection”.');
    },
    'retrace.predict': (query) => ask('predict', query),
    'retrace.learn': (project) => learning.run(textIn(project)),
    'retrace.brief': (task) => brief(memories.current, briefings, textIn(task)),
    'retrace.copyHandoff': (sessionId) => briefings.copyHandoff(memories.current, textIn(sessionId)),
    'retrace.addNote': (text) => addNote(memories.current, textIn(text)),
    'retrace.noteSelection': () => noteSelection(memories.current),
    'retrace.noteFile': (uri) => noteFile(memories.current, uri),
    'retrace.notes': () => listNotes(memories.current, documents),
    'retrace.lookUpError': (text) => lookUpError(memories.current, documents, text),
    'retrace.connectAgent': (agent) => connectAgent(own.client, documents, textIn(agent)),
    'retrace.toggleIncognito': () => toggleIncognito(own),
    'retrace.manageMemory': () => manageMemory(memories.current.kind),
    'retrace.sync': () => sync(own, log),
    'retrace.indexNow': () => memories.current.indexing.indexNow(),
    'retrace.forget': (selection) => forget(memories.current.client, selection),
    'retrace.exportMemory': () => exportMemory(own.client),
    'retrace.exportSession': (id) => exportSession(memories.current.client, id),
    'retrace.importMemory': () => importMemory(own, log),
    'retrace.checkStore': () => checkStore(own.client, log),
    'retrace.shareFacts': () => shareFacts(own.client, documents),
    'retrace.mergeProject': () => mergeProject(own.client),
    'retrace.unmergeProject': (oldPath) => unmergeProject(own.client, oldPath),
    'retrace.excludeProject': () => excludeProject(own),
    'retrace.addTranscriptFolder': () => addTranscriptFolder(own),
    'retrace.openSample': async () => {
      await memories.openSample();
      ask('recall');
    },
    'retrace.leaveSample': () => memories.leaveSample(),
    'retrace.showLog': () => log.show(),
  };
  return Object.entries(handlers).map(([id, handler]) =>
    vscode.commands.registerCommand(id, async (argument?: unknown) => {
      try {
        await handler(argument);
      } catch (error) {
        const { code, message } = failureOf(error);
        if (code !== 'cancelled') notify('Error', `Retrace could not do that. ${message}`);
      }
    }),
  );
}

/** A keybinding may pass text as its argument; menus pass other things. */
function textIn(argument: unknown): string | undefined {
  return typeof argument === 'string' ? argument : undefined;
}
