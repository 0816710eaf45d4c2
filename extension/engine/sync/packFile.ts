// A pack as bytes: a header in JSON, a zero byte, and the pack in gzipped JSON, which may be encrypted with age.
import { createHash } from 'node:crypto';
import { gunzipSync, gzipSync } from 'node:zlib';
import { asObject, asString, parseJson } from '../../core/json';
import type { Keys } from './keys';
import { PACK, type Pack } from '../../core/sync/pack';

const TYPE = 'retrace-sync';
const FORMAT = 1;
const MAX_UNPACKED_BYTES = 500e6;

const FAULTS = {
  damaged:
    'It is half-copied or damaged, and was left out. It is read once it is whole; if it stays so, delete it, and a machine that has its content sends that again.',
  newer: 'It was written by a newer Retrace, and was left as it is. Update Retrace on this machine to read it.',
  locked:
    'It is encrypted with a key that this machine lacks. Give the passphrase once more: "retrace sync --passphrase".',
};

export class UnreadablePack extends Error {
  /** `key` is what its header states, for what that is worth. */
  constructor(
    readonly fault: keyof typeof FAULTS,
    readonly key?: string,
  ) {
    super(FAULTS[fault]);
  }
}

export function checksumOf(bytes: Uint8Array): string {
  return createHash('sha256').update(bytes).digest('hex').slice(0, 24);
}

export async function encodePack(pack: Pack, keys: Keys): Promise<Buffer> {
  const header = JSON.stringify({ type: TYPE, format: FORMAT, key: keys.current });
  return Buffer.concat([Buffer.from(`${header}\0`), await keys.encrypt(gzipSync(JSON.stringify(pack)))]);
}

/** `key` is what the body is encrypted with, itself encrypted with the passphrase. */
export function splitPack(bytes: Buffer, checksum: string): { key?: string; body: Buffer } {
  const end = bytes.indexOf(0);
  const header = asObject(parseJson(bytes.toString('utf8', 0, Math.max(0, end))));
  const key = asString(header.key);
  if (header.type === TYPE && Number(header.format) > FORMAT) throw new UnreadablePack('newer', key);
  if (header.type !== TYPE || checksumOf(bytes) !== checksum) throw new UnreadablePack('damaged', key);
  return { key, body: bytes.subarray(end + 1) };
}

export async function decodePack(bytes: Buffer, checksum: string, keys: Keys): Promise<Pack> {
  const { key, body } = splitPack(bytes, checksum);
  if (key !== undefined && !keys.has(key)) throw new UnreadablePack('locked');
  try {
    const packed = key === undefined ? body : await keys.decrypt(body, key);
    return PACK.parse(JSON.parse(gunzipSync(packed, { maxOutputLength: MAX_UNPACKED_BYTES }).toString()));
  } catch {
    throw new UnreadablePack('damaged');
  }
}
