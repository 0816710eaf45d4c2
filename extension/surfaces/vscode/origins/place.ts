import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import type { InputOf } from '../../../engine/operations';
import type { MemoryKind } from '../memory/memory';

/** As `why` takes it. A selection of whole lines ends at the start of the next. */
export function placeOf({ uri }: vscode.TextDocument, { start, end }: vscode.Range): string {
  const last = end.character === 0 && end.line > start.line ? end.line : end.line + 1;
  return `${uri.fsPath}:${start.line + 1}${last > start.line + 1 ? `-${last}` : ''}`;
}

export function selectedPlace(): string {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme === 'file') return placeOf(editor.document, editor.selection);
  throw new RetraceError('invalid-input', 'Put the cursor on a line of a saved file first.');
}

/** Line numbers are those of the editor, whose text may not be the file's yet. */
export function whyInputFor(file: string, kind: MemoryKind): InputOf<'why'> {
  const document = vscode.workspace.textDocuments.find(
    ({ uri, isDirty }) => isDirty && uri.scheme === 'file' && file.startsWith(`${uri.fsPath}:`),
  );
  return { file, unsaved: document && { text: document.getText() }, allProjects: kind === 'sample' };
}
