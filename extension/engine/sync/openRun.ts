import { existsSync, mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { messageOf, RetraceError } from '../../core/envelope';
import { normalizePath, projectKeyOf } from '../../core/projects';
import { namesIn, PRIVATE_FOLDER, removeIfPossible } from '../../store/files';
import type { Store } from '../../store/store';
import { writeSyncState } from '../../store/syncState';
import type { Engine } from '../engine';
import { repairStore, salvageSetAside } from '../ingest/repair';
import { SyncFolder } from './folder';
import { Keys, passphraseNeeded } from './keys';
import { ledgerFor, readLedger } from './ledger';
import { passphraseIn, type SyncRequest } from './report';
import { Run } from './run';
import * as z from 'zod';
import { rowOf } from '../../core/records/kinds';
import { hashOf } from '../../core/sync/pack';
import { Gate } from '../gate/gate';
import { realPathOf } from '../scope/projectRoots';
import { SYNCED_KINDS } from './holdings';
import { MACHINE_FOLDER } from './listing';

/** Reads the folder, and settles its encryption. Nothing is written there yet. */
export async function openRun(
  engine: Engine,
  store: Store,
  path: string,
  request: SyncRequest,
  signal: AbortSignal,
): Promise<Run> {
  const { layout } = store;
  refuseUnfit(path, layout.root);
  await store.upgrade(signal);
  const saved = readLedger(layout);
  // A folder that was there and is not may be a drive that is not mounted.
  if (request.folder !== undefined || saved?.folder !== path) makeFolder(path);
  for (const name of namesIn(layout.sync)) if (name.endsWith('.tmp')) removeIfPossible(join(layout.sync, name));

  const ledger = ledgerFor(layout, path, saved);
  const keys = new Keys(layout);
  const folder = new SyncFolder(ledger, keys);
  const inFolder = await folder.survey();
  if (request.unencrypted && inFolder.length === 0 && saved?.folder !== path) {
    keys.drop();
    ledger.isEncrypted = false;
  }
  const lacksKey = !keys.current || inFolder.some((key) => !keys.has(key));
  await keys.unlock(
    inFolder,
    request.passphrase ?? (lacksKey && !request.unencrypted ? passphraseIn(engine) : undefined),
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

  const gate = new Gate(engine, store, 'sync');
  // What was refused is looked at again when an exclusion is lifted, and after an update that can read more.
  const readable = SYNCED_KINDS.map((kind) => [kind, z.toJSONSchema(rowOf(kind).schema)]);
  const stamp = hashOf([gate.exclusions.stamp, engine.config()['sources.exclude'], readable]);
  if (ledger.exclusions !== stamp)
    ledger.agreed = Object.fromEntries(Object.entries(ledger.agreed).filter(([, { local }]) => local !== undefined));
  ledger.exclusions = stamp;
  return new Run(engine, store, ledger, folder, gate, signal);
}

function refuseUnfit(path: string, storeDir: string): void {
  const folder = normalizePath(realPathOf(path));
  if (`${projectKeyOf(folder)}/`.startsWith(`${projectKeyOf(realPathOf(storeDir))}/`))
    throw new RetraceError('invalid-input', `${path} is inside the store. Name a folder that your other machines see.`);
  const names = folder.split('/');
  const machine = names.findIndex((name) => MACHINE_FOLDER.test(name));
  if (machine >= 0)
    throw new RetraceError(
      'invalid-input',
      `${names[machine]} is one machine's part of a sync folder. Name that folder itself: ${names.slice(0, machine).join('/')}.`,
    );
}

function makeFolder(path: string): void {
  try {
    if (!existsSync(path)) mkdirSync(path, { mode: PRIVATE_FOLDER });
  } catch (error) {
    const cause = existsSync(dirname(path)) ? messageOf(error) : `${dirname(path)} is not there`;
    throw new RetraceError('file-error', `Cannot make ${path}: ${cause}. Name a folder that exists.`);
  }
}
