import * as z from 'zod';
import { layoutOf } from '../../store/layout';
import { readSyncState } from '../../store/syncState';
import type { Engine } from '../engine';
import { absolutePathOf } from '../scope/paths';

const REPORT = z.object({
  folder: z.string(),
  isEncrypted: z.boolean(),
  machines: z.array(z.object({ id: z.string(), name: z.string(), isThis: z.boolean(), lastHeardAt: z.string() })),
  problems: z.array(z.object({ file: z.string(), message: z.string() })),
});

/** How the last sync ended. */
export type SyncReport = z.output<typeof REPORT>;
export type Machine = SyncReport['machines'][number];

export interface SyncRequest {
  /** An absolute path, which becomes the setting. */
  folder?: string;
  passphrase?: string;
  /** The folder is not to be encrypted with the key of the one before it. */
  unencrypted?: boolean;
}

/** The counts are of changes: turns, sessions' facts, notes and other decisions. */
export type SyncResult = SyncReport & { sent: number; received: number };

/** For a machine with nobody to type it, such as a container. */
export function passphraseIn({ environment }: Engine): string | undefined {
  const passphrase = environment.variables.RETRACE_SYNC_PASSPHRASE;
  return passphrase === '' ? undefined : passphrase;
}

/** Undefined while sync is off. */
export function syncFolderOf(engine: Engine): string | undefined {
  const { homeDir } = engine.environment;
  const folder = engine.config()['sync.folder'].trim();
  return folder ? absolutePathOf(folder, { cwd: homeDir }, homeDir) : undefined;
}

export function syncReportOf(engine: Engine): SyncReport | undefined {
  const folder = syncFolderOf(engine);
  if (!folder) return undefined;
  const report = readSyncState(layoutOf(engine.storeDir), 'report', REPORT);
  return report?.folder === folder
    ? report
    : { folder, isEncrypted: report?.isEncrypted ?? false, machines: [], problems: [] };
}
