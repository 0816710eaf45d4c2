import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type * as z from 'zod';
import { parseJson } from '../core/json';
import { asWriteError, PRIVATE_FOLDER, readText, replaceFile } from './files';
import type { Layout } from './layout';

type Part = 'ledger' | 'keys' | 'report';

/** Undefined for one that is missing or damaged. The folder, and the passphrase, can make each again. */
export function readSyncState<Value>(layout: Layout, part: Part, schema: z.ZodType<Value>): Value | undefined {
  return schema.safeParse(parseJson(readText(join(layout.sync, `${part}.json`)) ?? '')).data;
}

/** For the holder of the sync job's lock. */
export function writeSyncState(layout: Layout, part: Part, value: object): void {
  const [path, text] = [join(layout.sync, `${part}.json`), JSON.stringify(value)];
  if (readText(path) === text) return;
  try {
    mkdirSync(layout.sync, { recursive: true, mode: PRIVATE_FOLDER });
  } catch (error) {
    throw asWriteError(error, layout.sync);
  }
  replaceFile(path, text, { durable: true });
}
