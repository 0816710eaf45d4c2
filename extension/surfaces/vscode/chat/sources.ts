import * as vscode from 'vscode';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { documentUri } from '../display/documentUri';
import type { ReadingAids } from '../display/readingAids';
import type { Memories } from '../memory/memories';

const SCHEME = 'retrace-source';
const BEFORE_TURN = '&turn=';

/** Names a chunk, a session or one of its turns by its id, so that a reference in an old chat still opens. */
export function sourceUri(id: string, title: string, turnKey?: string): vscode.Uri {
  return documentUri(SCHEME, title, turnKey === undefined ? id : `${id}${BEFORE_TURN}${turnKey}`);
}

/** Reads a source from the store when it is opened, and again when memory changes, since it may have been forgotten. */
export function registerSources(memories: Memories, aids: ReadingAids): vscode.Disposable {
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
      async provideTextDocumentContent(uri) {
        const { client } = memories.current;
        subscription?.dispose();
        subscription = client.subscribe(({ type }) => type === 'changed' && refresh());
        const [id, turn] = uri.query.split(BEFORE_TURN);
        const shown = await client.run('show', { id, turn });
        aids.markPassage(uri, shown.ok ? shown.data.passage : undefined);
        return shown.ok ? betweenMarkers(shown.data.text.trimEnd()) : shown.error.message;
      },
    }),
  );
}
