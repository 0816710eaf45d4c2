import * as vscode from 'vscode';
import { findPassage } from './findPassage';

const LANGUAGE = 'retrace';
const SPEAKER = /^## (?:[A-Z][a-z ]+ · )?\d{4}-\d\d-\d\d\b/;
const FENCE = /^\s*(`{3,}|~{3,})/;

/** Makes the speakers, the code and the passage that was asked for stand out in Retrace's documents. It only draws. */
export class ReadingAids implements vscode.Disposable {
  private readonly passages = new Map<string, { text: string; isRevealed: boolean }>();
  private readonly styles = {
    speaker: vscode.window.createTextEditorDecorationType({
      isWholeLine: true,
      backgroundColor: new vscode.ThemeColor('editor.inactiveSelectionBackground'),
    }),
    code: vscode.window.createTextEditorDecorationType({
      isWholeLine: true,
      backgroundColor: new vscode.ThemeColor('textCodeBlock.background'),
    }),
    match: vscode.window.createTextEditorDecorationType({
      isWholeLine: true,
      backgroundColor: new vscode.ThemeColor('editor.rangeHighlightBackground'),
      borderColor: new vscode.ThemeColor('editorWarning.foreground'),
      borderStyle: 'solid',
      borderWidth: '0 0 0 2px',
      overviewRulerColor: new vscode.ThemeColor('editorOverviewRuler.findMatchForeground'),
    }),
  };
  private readonly subscriptions = vscode.Disposable.from(
    ...Object.values(this.styles),
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.workspace.onDidChangeTextDocument(({ document }) => document.languageId === LANGUAGE && this.draw()),
    vscode.workspace.onDidCloseTextDocument(({ uri }) => this.passages.delete(uri.toString())),
  );

  /** Call it before the document is shown. */
  markPassage(uri: vscode.Uri, text: string | undefined): void {
    const isRevealed = this.passages.get(uri.toString())?.isRevealed ?? false;
    if (text) this.passages.set(uri.toString(), { text, isRevealed });
    else this.passages.delete(uri.toString());
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      if (document.languageId !== LANGUAGE) continue;
      const { speakers, code } = linesIn(document);
      editor.setDecorations(this.styles.speaker, speakers);
      editor.setDecorations(this.styles.code, code);

      const passage = this.passages.get(document.uri.toString());
      const found = passage && findPassage(document.getText(), passage.text);
      const match = found && new vscode.Range(document.positionAt(found.start), document.positionAt(found.end));
      editor.setDecorations(this.styles.match, match ? [match] : []);
      if (!match || passage.isRevealed) continue;
      editor.revealRange(match, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
      passage.isRevealed = true;
    }
  }
}

function linesIn(document: vscode.TextDocument): Record<'speakers' | 'code', vscode.Range[]> {
  const speakers: vscode.Range[] = [];
  const code: vscode.Range[] = [];
  let opening: { line: number; fence: string } | undefined;
  for (let line = 0; line < document.lineCount; line++) {
    const { text, range } = document.lineAt(line);
    const fence = FENCE.exec(text)?.[1];
    if (!opening && fence) opening = { line, fence };
    else if (!opening && SPEAKER.test(text)) speakers.push(range);
    else if (opening && fence?.startsWith(opening.fence) && text.trim() === fence) {
      code.push(new vscode.Range(opening.line, 0, line, 0));
      opening = undefined;
    }
  }
  return { speakers, code };
}
