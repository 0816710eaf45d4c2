import { basename } from 'node:path';
import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import type { OutputOf } from '../../../engine/operations';
import type { EngineClient } from '../child/engineClient';
import type { Documents } from '../display/documents';
import { notify } from '../display/notifications';
import { inert } from '../display/wording';
import { currentFolder } from '../memory/currentFolder';
import { answerTo, choose, pathOf } from './choices';
import { dataOf } from './requests';

const TITLE = 'Share Facts with the Team';

/** Shows the difference, and writes the file on a yes. */
export async function shareFacts(client: EngineClient, documents: Documents): Promise<void> {
  const folder = currentFolder()?.uri;
  if (!folder) throw new RetraceError('not-found', 'Open the project’s folder first.');
  const input = { project: folder.fsPath, file: await chooseFile(folder) };
  const shown = await dataOf(client.run('shareFacts', input));
  if (!shown.diff && shown.leftOut.length === 0) return notify('Information', shown.summary);
  const reread = async (): Promise<string | undefined> => {
    const reply = await client.run('shareFacts', input);
    return reply.ok ? pageOf(reply.data) : undefined;
  };
  await documents.open({ title: `Changes to ${basename(shown.file)}`, text: pageOf(shown), reread }, client);
  if (!shown.diff) return;
  // Not modal, which would keep the user from scrolling through the difference.
  await answerTo(vscode.window.showInformationMessage(inert(shown.summary), 'Write'));
  if ((await dataOf(client.run('shareFacts', input))).diff !== shown.diff)
    throw new RetraceError(
      'file-error',
      'The file or the facts have changed since you saw the difference. Share again.',
    );
  const { file, summary } = await dataOf(client.run('shareFacts', { ...input, yes: true }));
  await vscode.window.showTextDocument(vscode.Uri.file(file));
  notify('Information', summary);
}

/** Undefined for the usual file. */
async function chooseFile(defaultUri: vscode.Uri): Promise<string | undefined> {
  const isUsual = await choose(TITLE, 'You will see the difference before it is written', [
    { label: 'AGENTS.md', description: 'at the top of the checkout', value: true },
    { label: 'Another file…', description: 'such as CLAUDE.md', value: false },
  ]);
  if (isUsual) return undefined;
  const [uri] = await answerTo(vscode.window.showOpenDialog({ title: TITLE, defaultUri, openLabel: 'Choose' }));
  return pathOf(uri);
}

function pageOf({ summary, diff, leftOut }: OutputOf<'shareFacts'>): string {
  const reasons = leftOut.map(({ subject, reason }) => `- ${subject}: ${reason}`);
  return [
    summary,
    diff && `\`\`\`\`diff\n${diff}\n\`\`\`\``,
    reasons.length > 0 && `## Left out\n\n${reasons.join('\n')}`,
  ]
    .filter(Boolean)
    .join('\n\n');
}
