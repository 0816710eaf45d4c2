import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { failureOf, messageOf, RetraceError } from '../../core/envelope';
import { projectKeyOf } from '../../core/projects';
import { namesIn, PRIVATE_FOLDER, removeIfPossible } from '../../store/files';
import type { Store } from '../../store/store';
import { writeSyncState } from '../../store/syncState';
import { changeSettings } from '../changeSettings';
import type { Engine } from '../engine';
import { Exclusions } from '../gate/exclusions';
import { relocateSessions } from '../ingest/relocate';
import { repairStore, salvageSetAside } from '../ingest/repair';
import { SyncFolder } from './folder';
import { Keys, passphraseNeeded } from './keys';
import { ledgerFor, readLedger } from './ledger';
import { announce, machinesOf, reportMissing, reportReadable } from './machines';
import { receive } from './receive';
import { passphraseIn, syncFolderOf, syncReportOf, type SyncReport, type SyncRequest, type SyncResult } from './report';
import { keepRivalNotes } from './rivalNotes';
import { Run } from './run';
import { send } from './send';
import { sweepNotes, sweepSessions } from './sweep';
import { scrub, tidyOwnFiles } from './tidy';

/** What arrives can leave something to send: a second note, a joined remainder, a forgotten pin. */
const MAX_ROUNDS = 3;

/** Makes the store and the folder hold the same. Vectors are left to do. */
export async function syncNow(engine: Engine, request: SyncRequest, signal: AbortSignal): Promise<SyncResult> {
  const store = await engine.store();
  const job = await store.takeJob('sync', signal);
  // Read under the lock, since sync may have been turned off meanwhile.
  const folder = request.folder ?? syncFolderOf(engine);
  try {
    if (!folder)
      throw new RetraceError(
        'invalid-input',
        'No sync folder is set. Name one that all your machines see: "retrace sync FOLDER".',
      );
    const run = await openRun(engine, store, folder, request, signal);
    if (syncFolderOf(engine) !== folder) await changeSettings(engine, { 'sync.folder': folder }, [], signal);
    return await carryOut(run);
  } catch (error) {
    const last = syncReportOf(engine);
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

async function openRun(
  engine: Engine,
  store: Store,
  path: string,
  request: SyncRequest,
  signal: AbortSignal,
): Promise<Run> {
  const { layout } = store;
  if (`${projectKeyOf(path)}/`.startsWith(`${projectKeyOf(layout.root)}/`))
    throw new RetraceError('invalid-input', `${path} is inside the store. Name a folder that your other machines see.`);
  const saved = readLedger(layout);
  // A folder that was there and is not may be a drive that is not mounted.
  if (request.folder !== undefined || saved?.folder !== path) makeFolder(path);
  for (const name of namesIn(layout.sync)) if (name.endsWith('.tmp')) removeIfPossible(join(layout.sync, name));

  const ledger = ledgerFor(layout, path, saved);
  const keys = new Keys(layout);
  const folder = new SyncFolder(ledger, keys);
  const inFolder = await folder.survey();
  const lacksKey = !keys.current || inFolder.some((key) => !keys.has(key));
  await keys.unlock(
    inFolder,
    request.passphrase ?? (lacksKey ? passphraseIn(engine) : undefined),
    path,
    saved?.folder !== path,
  );
  if (ledger.isEncrypted && !keys.current) throw passphraseNeeded(path);
  ledger.isEncrypted = keys.current !== undefined;
  // This machine's name must be kept before any file is written under it.
  if (ledger.machine !== saved?.machine) writeSyncState(layout, 'ledger', ledger);
  folder.problems.push(
    ...(await repairStore(engine, store, signal)),
    ...(await salvageSetAside(engine, store, signal)),
  );
  await folder.readNew(signal);

  const config = engine.config();
  const exclusions = new Exclusions(config, engine.environment.homeDir, store.catalog());
  const stamp = [exclusions.stamp, ...config['sources.exclude']].join();
  if (ledger.exclusions !== stamp)
    ledger.agreed = Object.fromEntries(Object.entries(ledger.agreed).filter(([, { local }]) => local !== undefined));
  ledger.exclusions = stamp;
  return new Run(engine, store, ledger, folder, exclusions, signal);
}

async function carryOut(run: Run): Promise<SyncResult> {
  const { store, ledger, folder } = run;
  reportMissing(run);
  // Until one file can be read, it is not known whether the folder is meant to be encrypted.
  const isUnknown =
    folder.files.length === 0 &&
    !ledger.isEncrypted &&
    folder.listed.length > 0 &&
    !folder.listed.some(({ path }) => folder.isOwn(path));
  if (isUnknown) folder.report('', 'None of its files can be read yet, so nothing was sent.');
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

async function exchange(run: Run): Promise<{ sent: number; received: number }> {
  const { engine, store, signal } = run;
  let [sent, received] = [0, 0];
  for (let round = 1; round <= MAX_ROUNDS; round++) {
    received += await sweepSessions(run);
    sent += await send(run);
    const decisions = store.decisions();
    received += (await receive(run)) + (await sweepNotes(run));
    await keepRivalNotes(run);
    if (store.decisions() === decisions) break;
  }
  if (received > 0) await relocateSessions(engine, store, signal);
  const scrubbed = await scrub(run);
  if (scrubbed.length > 0) sent += await send(run);
  await tidyOwnFiles(run);
  await announce(run, scrubbed);
  return { sent, received };
}

function makeFolder(path: string): void {
  try {
    if (!existsSync(path)) mkdirSync(path, { mode: PRIVATE_FOLDER });
  } catch (error) {
    const cause = existsSync(dirname(path)) ? messageOf(error) : `${dirname(path)} is not there`;
    throw new RetraceError('file-error', `Cannot make ${path}: ${cause}. Name a folder that exists.`);
  }
}
