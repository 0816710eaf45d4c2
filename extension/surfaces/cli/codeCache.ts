import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

/** A checksum, padded so that V8 can read what follows in place. */
const HEADER_BYTES = 8;

type ModuleFunction = (
  exports: object,
  require: NodeJS.Require,
  module: object,
  filename: string,
  dirname: string,
) => void;

/**
 * Loads a bundle with what V8 compiled of it on the first run for this `purpose`, which saves most of a start. The
 * cache is kept beside the bundle, and a folder that cannot be written has none.
 */
export function loadWithCodeCache(bundle: string, buildId: string, purpose: string): unknown {
  const file = join(dirname(bundle), 'cache', `${buildId}-${process.arch}-${process.versions.v8}-${purpose}`);
  const cachedData = readCache(file);
  const source = `(function(exports,require,module,__filename,__dirname){${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData });
  if (!cachedData || script.cachedDataRejected) process.once('exit', () => saveCache(file, script));
  const module = { exports: {} };
  (script.runInThisContext() as ModuleFunction)(module.exports, createRequire(bundle), module, bundle, dirname(bundle));
  return module.exports;
}

function readCache(file: string): Buffer | undefined {
  try {
    const bytes = readFileSync(file);
    const data = bytes.subarray(HEADER_BYTES);
    // V8 does not check what it is given.
    return bytes.readUInt32LE() === crc32(data) ? data : undefined;
  } catch {
    return undefined;
  }
}

function saveCache(file: string, script: Script): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const data = script.createCachedData();
    const header = Buffer.alloc(HEADER_BYTES);
    header.writeUInt32LE(crc32(data));
    writeFileSync(`${file}.${process.pid}`, Buffer.concat([header, data]));
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // The next start is only slower.
  }
}
