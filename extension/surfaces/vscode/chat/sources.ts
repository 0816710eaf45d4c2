import * as vscode from 'vscode';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { shorten } from '../../../core/text/shorten';
import { FILE_ENDING } from '../display/documents';
import type { Memories } from '../memory/memories';

const SCHEME = 'retrace-source';
const TITLE_CHARACTERS = 70;

/** Names a chunk or a session by its id, so that a reference in an old chat still opens. */
export function sourceUri(id: string, title: string): vscode.Uri {
  const name = shorten(title.replace(/[/\\]/g, ' '), TITLE_CHARACTERS);
  return vscode.Uri.from({ scheme: SCHEME, path: `/${name}${FILE_ENDING}`, query: id });
}

/** Reads a source from the store when it is opened, and again when memory changes, since it may have been forgotten. */
export function registerSources(memories: Memories): vscode.Disposable {
  const changes = new vscode.EventEmitter<vscode.Uri>();
  const refresh = (): void => {
    for (const { uri } of vscode.workspace.textDocuments) if (uri.scheme === SCHEME) changes.fire(uri);
  };
  let subscription: vscode.Disposable | undefined;
  return vscode.Disposable.from(
    changes,
    new vscode.Disposable(() => void subscription?.dispose()),
    vscode.window.onDidChangeWindowState(refresh),
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changes.event,
      async provideTextDocumentContent({ query: id }) {
        const { client } = memories.current;
        subscription?.dispose();
        subscription = client.subscribe(({ type }) => type === 'changed' && refresh());
        const shown = await client.run('show', { id });
        return shown.ok ? betweenMarkers(shown.data.text.trimEnd()) : shown.error.message;
      },
    }),
  );
}
