import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { failureOf, RetraceError } from '../../core/envelope';
import { removeIfPossible } from '../../store/files';
import { writeSyncState } from '../../store/syncState';
import { changeSettings } from '../changeSettings';
import type { Engine } from '../engine';
import { readLedger } from './ledger';
import { machinesOf, reportMissing, reportReadable } from './machines';
import { syncFolderOf, syncReportOf, type SyncReport, type SyncRequest, type SyncResult } from './report';
import type { Run } from './run';
import { exchange } from './exchange';
import { openRun } from './openRun';

/** Makes the store and the folder hold the same. Vectors are left to do. */
export async function syncNow(engine: Engine, request: SyncRequest, signal: AbortSignal): Promise<SyncResult> {
  const store = await engine.store();
  const job = await store.takeJob('sync', signal);
  let folder: string | undefined;
  try {
    // Read under the lock, since sync may have been turned off meanwhile.
    folder = request.folder ?? syncFolderOf(engine);
    if (!folder)
      throw new RetraceError(
        'invalid-input',
        'No sync folder is set. Name one that all your machines see: "retrace sync FOLDER".',
      );
    const run = await openRun(engine, store, folder, request, signal);
    if (syncFolderOf(engine) !== folder) await changeSettings(engine, { 'sync.folder': folder }, [], signal);
    return await carryOut(run);
  } catch (error) {
    const last = failureOf(error).code === 'invalid-config' ? undefined : syncReportOf(engine);
    if (last && last.folder === folder && !signal.aborted && request.passphrase === undefined)
      writeSyncState(store.layout, 'report', {
        ...last,
        problems: [{ file: last.folder, message: failureOf(error).message }],
      });
    throw error;
  } finally {
    job.release();
  }
}

/** The folder keeps its files, and the store its memory. */
export async function stopSyncing(engine: Engine, signal: AbortSignal): Promise<void> {
  const store = await engine.store();
  const job = await store.takeJob('sync', signal);
  try {
    await changeSettings(engine, { 'sync.folder': '' }, [], signal);
    const ledger = readLedger(store.layout);
    if (ledger) writeSyncState(store.layout, 'ledger', { ...ledger, isEncrypted: false });
    for (const part of ['keys', 'report']) removeIfPossible(join(store.layout.sync, `${part}.json`));
  } finally {
    job.release();
  }
}

/** Until a file of the others can be read, it is not known whether the folder is meant to be encrypted. */
function mayBeEncrypted({ folder, ledger }: Run): boolean {
  const isNew = folder.files.length + folder.vanished.size === 0 && !existsSync(join(ledger.folder, folder.ownFolder));
  return !ledger.isEncrypted && folder.unheard.some(({ isAway }) => isAway || isNew);
}

async function carryOut(run: Run): Promise<SyncResult> {
  const { store, ledger, folder } = run;
  reportMissing(run);
  const isUnknown = mayBeEncrypted(run);
  for (const { machine } of isUnknown ? folder.unheard : [])
    folder.report(
      machine,
      'None of its files can be read yet, and they may be encrypted, so nothing was sent. Let them arrive, or delete this folder if its machine is gone.',
    );
  const counts = isUnknown ? { sent: 0, received: 0 } : await exchange(run);
  reportReadable(run);
  writeSyncState(store.layout, 'ledger', ledger);
  const { problems } = folder;
  const report: SyncReport = {
    folder: ledger.folder,
    isEncrypted: ledger.isEncrypted,
    machines: machinesOf(run),
    problems,
  };
  writeSyncState(store.layout, 'report', report);
  return { ...counts, ...report };
}
