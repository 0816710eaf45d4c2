import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import { plural } from '../../../core/text/shorten';
import type { InputOf, OutputOf } from '../../../engine/operations';
import { notify, SHOW_LOG } from '../display/notifications';
import type { Memory } from '../memory/memory';
import { answerTo, choose, choosePath } from './choices';
import { logProblems, withProgress } from './requests';

const TITLE = 'Sync Through a Folder';
const SUGGESTED_KEY = 'syncSuggested';
const CONTAINERS = ['dev-container', 'attached-container', 'k8s-container', 'codespaces'];

type Request = InputOf<'sync'>;

export async function sync(memory: Memory, log: vscode.LogOutputChannel): Promise<void> {
  await memory.applySettings();
  const inUse = memory.settings.inForce?.['sync.folder'];
  const request = inUse ? await askWhatToDo(inUse) : await askForFolder();
  const { sent, received, folder, isEncrypted, problems } = await runWithPassphrase(memory, request);
  await memory.applySettings();
  if (request.off) return notify('Information', 'Sync is off. The folder and this memory stay as they are.');
  logProblems(log, problems);
  const summary = [
    sent + received > 0
      ? `Retrace sent ${plural(sent, 'change')} and received ${received.toLocaleString('en-US')}.`
      : 'Retrace is in sync.',
    `It keeps ${folder} current by itself.`,
    isEncrypted ? 'The folder is encrypted.' : 'Whoever can read the folder can read your memory.',
  ].join(' ');
  if (problems.length === 0) notify('Information', summary);
  else notify('Warning', `${summary} The log lists ${plural(problems.length, 'problem')}.`, SHOW_LOG);
}

/** Once, where the store goes with the next rebuild. */
export async function suggestSync({ settings }: Memory, memento: vscode.Memento): Promise<void> {
  const { REMOTE_CONTAINERS, CODESPACES } = process.env;
  const isInContainer =
    CONTAINERS.includes(vscode.env.remoteName ?? '') || [REMOTE_CONTAINERS, CODESPACES].includes('true');
  if (!isInContainer || settings.inForce?.['sync.folder'] !== '' || memento.get(SUGGESTED_KEY)) return;
  await memento.update(SUGGESTED_KEY, true);
  notify(
    'Information',
    'Retrace’s memory is lost when this container is rebuilt. To keep it, sync it through a folder that is mounted from outside.',
    { title: 'Set Up Sync…', command: 'retrace.sync' },
  );
}

async function askWhatToDo(folder: string): Promise<Request> {
  const ask = await choose<() => Request | Promise<Request>>(TITLE, folder, [
    { label: 'Sync now', value: (): Request => ({}) },
    {
      label: 'Give a passphrase…',
      description: 'to encrypt the folder, or to open it',
      value: async (): Promise<Request> => ({ passphrase: await askForNewPassphrase() }),
    },
    { label: 'Choose another folder…', value: askForFolder },
    {
      label: 'Stop syncing',
      description: 'the folder and this memory stay as they are',
      value: (): Request => ({ off: true }),
    },
  ]);
  return ask();
}

async function askForFolder(): Promise<Request> {
  const folder = await choosePath({
    title: 'Choose a folder that all your machines see',
    openLabel: 'Sync Here',
    canSelectFolders: true,
    canSelectFiles: false,
  });
  const isEncrypted = await choose(TITLE, 'Should its files be encrypted?', [
    { label: 'With a passphrase', detail: 'Use the same one on every machine. It cannot be recovered.', value: true },
    { label: 'Without', detail: 'Whoever can read the folder can read your memory.', value: false },
  ]);
  return isEncrypted ? { folder, passphrase: await askForNewPassphrase() } : { folder, unencrypted: true };
}

/** A slip in a passphrase that is not shown would lock the other machines out. */
async function askForNewPassphrase(): Promise<string> {
  const passphrase = await askForPassphrase('The passphrase. It is not kept.');
  return askForPassphrase('Once more.', passphrase);
}

function askForPassphrase(prompt: string, expected?: string): Promise<string> {
  const validateInput = (text: string): string | undefined =>
    text === ''
      ? 'Type the passphrase.'
      : expected !== undefined && text !== expected
        ? 'That is not the same yet.'
        : undefined;
  return answerTo(
    vscode.window.showInputBox({
      title: `Retrace: ${TITLE}`,
      prompt,
      password: true,
      ignoreFocusOut: true,
      validateInput,
    }),
  );
}

async function runWithPassphrase(memory: Memory, request: Request): Promise<OutputOf<'sync'>> {
  try {
    // The watch makes the vectors, in the background.
    return await withProgress('Syncing…', (signal) =>
      memory.client.run('sync', { ...request, embed: false }, { signal }),
    );
  } catch (error) {
    const code = error instanceof RetraceError && error.code;
    if (code !== 'passphrase-needed' && code !== 'wrong-passphrase') throw error;
    const prompt =
      code === 'wrong-passphrase'
        ? 'That is not this folder’s passphrase. Try again.'
        : 'This folder is encrypted. Give its passphrase.';
    return runWithPassphrase(memory, { ...request, unencrypted: false, passphrase: await askForPassphrase(prompt) });
  }
}
