import { closeSync, fsyncSync, openSync, readSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { messageOf, RetraceError } from '../../core/envelope';
import { EXPORT_TYPE } from '../../core/sessions/exportFormat';
import { OPENING_MARKER } from '../../core/text/ownOutput';
import { renamePatiently } from '../../store/files';

const OWN_OPENING = new RegExp(`^(?:\\{"type":"${EXPORT_TYPE}"|# .*\\n\\n${OPENING_MARKER})`);

/** The file appears whole or not at all, readable by its owner alone. */
export async function writeExport(
  path: string,
  pieces: AsyncIterable<string> | string[],
  force: boolean,
): Promise<void> {
  const temporary = `${path}.${process.pid}.tmp`;
  let descriptor: number | undefined;
  try {
    refuseToReplace(path, force);
    descriptor = openSync(temporary, 'w', 0o600);
    for await (const piece of pieces) writeFileSync(descriptor, piece);
    fsyncSync(descriptor);
    closeSync(descriptor);
    descriptor = undefined;
    renamePatiently(temporary, path);
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    if (statSync(temporary, { throwIfNoEntry: false })) rmSync(temporary);
    if (!(error instanceof Error && 'syscall' in error)) throw error;
    throw new RetraceError(
      'file-error',
      `Cannot write ${path}: ${messageOf(error)}. Choose a folder that exists and has room.`,
    );
  }
}

function refuseToReplace(path: string, force: boolean): void {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats && !stats.isFile()) throw new RetraceError('file-error', `${path} is not a file. Name a file to write.`);
  if (!stats?.size || force) return;
  const head = Buffer.alloc(4096);
  const descriptor = openSync(path, 'r');
  readSync(descriptor, head);
  closeSync(descriptor);
  if (OWN_OPENING.test(head.toString())) return;
  throw new RetraceError('file-error', `${path} exists and is not an export. Choose another name, or add --force.`);
}
