import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './paths.mjs';

/** Every platform that gets a package, as `vsce --target` names it. */
export const TARGETS = ['alpine', 'darwin', 'linux', 'win32'].flatMap((os) => [`${os}-arm64`, `${os}-x64`]);

const isMusl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
export const HOST_TARGET = `${isMusl ? 'alpine' : process.platform}-${process.arch}`;

/** The paths below are relative to a node_modules folder. */
export const NATIVE_FOLDER = 'onnxruntime-node/bin';

/** Both runtimes find their binaries relative to their own files, so they are copied and not bundled. */
export const PORTABLE_RUNTIME = [
  'onnxruntime-common/package.json',
  'onnxruntime-common/dist/cjs',
  'onnxruntime-node/package.json',
  'onnxruntime-node/dist',
  'onnxruntime-web/package.json',
  'onnxruntime-web/dist/ort.node.min.js',
  'onnxruntime-web/dist/ort.node.min.mjs',
  'onnxruntime-web/dist/ort-wasm-simd-threaded.mjs',
  'onnxruntime-web/dist/ort-wasm-simd-threaded.wasm',
];

// The macOS binding links to libonnxruntime.1.dylib, of which the fully versioned name is a copy. The providers are
// what onnxruntime's install script downloads. DirectML and its shader compiler serve graphics cards only.
const UNUSED_BINARY =
  /^libonnxruntime\.\d+\.\d+\.\d+\.dylib$|^libonnxruntime_providers_|^(?:DirectML|dxcompiler|dxil)\.dll$/;

/** None where onnxruntime-node does not support the target. */
export function nativeBinaries(target) {
  const folder = `${NATIVE_FOLDER}/napi-v6/${target.replace('-', '/')}`;
  if (!existsSync(join(ROOT, 'node_modules', folder))) return [];
  return readdirSync(join(ROOT, 'node_modules', folder))
    .filter((name) => !UNUSED_BINARY.test(name))
    .map((name) => `${folder}/${name}`);
}
