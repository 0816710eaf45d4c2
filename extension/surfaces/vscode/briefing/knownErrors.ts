import * as vscode from 'vscode';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { plural, shorten } from '../../../core/text/shorten';
import type { OutputOf } from '../../../engine/operations';
import { openSession } from '../display/delivery';
import type { Documents } from '../display/documents';
import type { Memory } from '../memory/memory';
import { confirm } from '../display/notifications';
import { button, untilPressed } from '../palette/buttons';
import { Picker } from '../palette/picker';
import { currentScope } from '../memory/scope';
import { answerTo } from '../upkeep/choices';
import { dataOf } from '../upkeep/requests';
import { inert } from '../display/wording';

const ERROR_CHARACTERS = 1000;
const ROW_CHARACTERS = 200;

const OPEN_SESSION = button('go-to-file', 'Open the Session');
const CONFIRM = button('thumbsup', 'This Worked');
const REJECT = button('thumbsdown', 'Mark as Wrong');

type Pattern = OutputOf<'errors'>['patterns'][number];

/** @param argument The error's text. Without it: the selection, else the diagnostic on the cursor's line, else typed. */
export async function lookUpError(memory: Memory, documents: Documents, argument: unknown): Promise<void> {
  const given = (typeof argument === 'string' ? argument : errorAtCursor())?.trim();
  const text = (given || (await askForError())).slice(0, ERROR_CHARACTERS);
  const reply = await memory.client.run('errors', { query: text, ...currentScope(memory) });
  const patterns = reply.ok ? reply.data.patterns : [];
  // Recall also explains a failure, such as a folder with no history.
  if (patterns.length === 0) return new Picker('recall', memory, documents).show(shorten(text, ERROR_CHARACTERS));

  const pick = vscode.window.createQuickPick<vscode.QuickPickItem & { pattern: Pattern }>();
  pick.title = 'Retrace: You Have Seen This Error';
  pick.placeholder = 'Enter copies the solution.';
  pick.matchOnDetail = true;
  pick.items = patterns.map((pattern) => ({
    label: `$(lightbulb) ${inert(shorten(pattern.solution, ROW_CHARACTERS))}`,
    detail: [
      `${Math.round(pattern.confidence * 100)}% confidence`,
      `seen ${plural(pattern.occurrences, 'time')}`,
      inert(shorten(pattern.error, ROW_CHARACTERS)),
    ].join(' · '),
    buttons: [OPEN_SESSION, CONFIRM, REJECT],
    pattern,
  }));
  const { item, button: pressed } = await answerTo(untilPressed(pick));
  const { id, error, solution, sessionId } = item.pattern;
  if (pressed === OPEN_SESSION) return openSession(sessionId, memory.client, documents);
  if (pressed) {
    await dataOf(memory.client.run(pressed === CONFIRM ? 'confirmError' : 'rejectError', { id }));
    return confirm(pressed === CONFIRM ? 'confirmed the solution' : 'marked the solution as wrong');
  }
  await vscode.env.clipboard.writeText(betweenMarkers(`Error: ${error}\nSolution: ${solution}`));
  confirm('copied the solution');
}

/** VS Code asks on every cursor move, so this only names the command: the engine hears nothing until it is chosen. */
export function registerErrorQuickFix(): vscode.Disposable {
  const kind = vscode.CodeActionKind.QuickFix;
  const provider: vscode.CodeActionProvider = {
    provideCodeActions(_document, _range, { diagnostics }) {
      const diagnostic = gravest(diagnostics);
      if (diagnostic?.severity !== vscode.DiagnosticSeverity.Error) return [];
      const action = new vscode.CodeAction('Retrace: Have I Seen This Error?', kind);
      action.command = { title: action.title, command: 'retrace.lookUpError', arguments: [diagnostic.message] };
      return [action];
    },
  };
  return vscode.languages.registerCodeActionsProvider('*', provider, { providedCodeActionKinds: [kind] });
}

function errorAtCursor(): string | undefined {
  const editor = vscode.window.activeTextEditor;
  if (!editor) return undefined;
  const { document, selection } = editor;
  if (!selection.isEmpty) return document.getText(selection);
  const all = vscode.languages.getDiagnostics(document.uri);
  const within = (place: vscode.Range): vscode.Diagnostic[] => all.filter(({ range }) => range.intersection(place));
  return (gravest(within(selection)) ?? gravest(within(document.lineAt(selection.active).range)))?.message;
}

function gravest(diagnostics: readonly vscode.Diagnostic[]): vscode.Diagnostic | undefined {
  return [...diagnostics].sort((a, b) => a.severity - b.severity).at(0);
}

function askForError(): Promise<string> {
  const box = vscode.window.showInputBox({
    title: 'Retrace: Have I Seen This Error?',
    prompt: 'Paste the error message.',
    ignoreFocusOut: true,
    validateInput: (text) => (text.trim() ? undefined : 'Paste or type the error.'),
  });
  return answerTo(box);
}
