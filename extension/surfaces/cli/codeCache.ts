import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';

type ModuleFunction = (
  exports: object,
  require: NodeJS.Require,
  module: object,
  filename: string,
  dirname: string,
) => void;

/**
 * Loads a bundle with what V8 compiled of it on earlier runs, which saves most of a start. The first run for each
 * `purpose` adds what it compiled. The cache is kept beside the bundle, and a folder that cannot be written has none.
 */
export function loadWithCodeCache(bundle: string, buildId: string, purpose: string): unknown {
  const file = join(dirname(bundle), 'cache', `${buildId}-${process.arch}-${process.versions.v8}`);
  const cache = readCache(file);
  const source = `(function(exports,require,module,__filename,__dirname){${readFileSync(bundle, 'utf8')}\n})`;
  const script = new Script(source, { filename: bundle, cachedData: cache?.data });
  const purposes = script.cachedDataRejected ? [] : (cache?.purposes ?? []);
  if (!purposes.includes(purpose)) process.once('exit', () => saveCache(file, [...purposes, purpose], script));
  const module = { exports: {} };
  (script.runInThisContext() as ModuleFunction)(module.exports, createRequire(bundle), module, bundle, dirname(bundle));
  return module.exports;
}

function readCache(file: string): { purposes: string[]; data: Buffer } | undefined {
  try {
    const bytes = readFileSync(file);
    const end = bytes.indexOf('\n');
    const [checksum, ...purposes] = bytes.toString('latin1', 0, end).split(' ');
    // V8 does not check what it is given.
    return Number(checksum) === crc32(bytes.subarray(end + 1))
      ? { purposes, data: bytes.subarray(end + 1) }
      : undefined;
  } catch {
    return undefined;
  }
}

function saveCache(file: string, purposes: string[], script: Script): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    const data = script.createCachedData();
    writeFileSync(
      `${file}.${process.pid}`,
      Buffer.concat([Buffer.from(`${[crc32(data), ...purposes].join(' ')}\n`), data]),
    );
    renameSync(`${file}.${process.pid}`, file);
  } catch {
    // The next start is only slower.
  }
}
