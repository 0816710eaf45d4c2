// Builds dist/: the bundles and the files they load at run time.
import { createHash } from 'node:crypto';
import { join } from 'node:path';
import { build } from 'esbuild';
import { copyIfChanged, keepOnly, writeIfChanged } from './scripts/lib/files.mjs';
import { loadSource } from './scripts/lib/loadSource.mjs';
import { copyModel } from './scripts/lib/model.mjs';
import { thirdPartyNotices } from './scripts/lib/notices.mjs';
import { BUNDLER_ALIASES, DIST, ROOT } from './scripts/lib/paths.mjs';
import { HOST_TARGET, nativeBinaries, PORTABLE_RUNTIME } from './scripts/lib/runtime.mjs';
import { packedTokenVocabulary } from './scripts/lib/tokenVocabulary.mjs';

/** Zod's sixty translations would be parsed at every start. */
const englishOnly = {
  name: 'english-only',
  setup: (plugins) =>
    plugins.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({
      contents: 'export { default as en } from "./en.js";',
    })),
};

/** Each module that imports `vscode` would otherwise ask the host for it and copy its whole API, during activation. */
const vscodeOnce = {
  name: 'vscode-once',
  setup(plugins) {
    plugins.onResolve({ filter: /^vscode$/ }, ({ path, namespace }) =>
      namespace === 'once' ? { path, external: true } : { path, namespace: 'once' },
    );
    plugins.onLoad({ filter: /^vscode$/, namespace: 'once' }, () => ({ contents: 'export * from "vscode";' }));
  },
};

/** Large and seldom wanted, so each is a bundle of its own, which no start has to read. */
const LOADED_APART = { 'age-encryption': 'age', '@decimalturn/toml-patch': 'toml' };
const loadedApart = {
  name: 'loaded-apart',
  setup: (plugins) =>
    plugins.onResolve({ filter: new RegExp(`^(?:${Object.keys(LOADED_APART).join('|')})$`) }, ({ path, kind }) =>
      kind === 'entry-point' ? undefined : { path: `./${LOADED_APART[path]}.js`, external: true },
    ),
};

const NODE = {
  plugins: [englishOnly, vscodeOnce, loadedApart],
  platform: 'node',
  alias: BUNDLER_ALIASES,
  format: 'cjs',
  target: 'node20',
  external: ['onnxruntime-node', 'onnxruntime-web'],
  // Names stay, for stack traces: `keepNames` would restore them with a call for each function at start-up.
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  // onnxruntime loads faster through require than through the module loader.
  supported: { 'dynamic-import': false },
};
const WEBVIEW = {
  platform: 'browser',
  format: 'iife',
  target: 'es2023',
  minify: true,
  loader: { '.ttf': 'file' },
  assetNames: '[name]',
  define: { 'process.env.NODE_ENV': '"production"' },
};

const BUNDLES = [
  { name: 'extension', entry: 'extension/surfaces/vscode/extension.ts' },
  { name: 'engine', entry: 'extension/surfaces/vscode/child/main.ts' },
  { name: 'indexer', entry: 'extension/surfaces/indexer/main.ts' },
  { name: 'cli', entry: 'extension/surfaces/cli/main.ts', isProgram: true },
  { name: 'ownEngine', entry: 'extension/surfaces/cli/ownEngine.ts' },
  { name: 'nativeTrial', entry: 'extension/embedding/nativeTrial.ts' },
  ...Object.entries(LOADED_APART).map(([entry, name]) => ({ name, entry })),
  { name: 'webview/main', entry: 'webview-ui/main.tsx', target: WEBVIEW },
];

async function bundle({ name, entry, isProgram, target = NODE }) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [entry],
    outfile: join(DIST, `${name}.js`),
    bundle: true,
    ...target,
    metafile: true,
    write: false,
    logLevel: 'warning',
  });
  const written = outputFiles.map(({ path, text, contents }) =>
    isProgram
      ? writeIfChanged(path, text.replace(/^(#!.*\n)?/, '#!/usr/bin/env node\n'), 0o755)
      : writeIfChanged(path, contents),
  );
  return { written, texts: outputFiles.map(({ text }) => text), inputs: Object.keys(metafile.inputs) };
}

const assets = [
  ...copyIfChanged(join(ROOT, 'node_modules/sql.js/dist/sql-wasm.wasm'), join(DIST, 'sql-wasm.wasm')),
  writeIfChanged(join(DIST, 'o200k_base.bin'), packedTokenVocabulary()),
  ...(await copyModel(join(DIST, 'model'))),
  ...[...PORTABLE_RUNTIME, ...nativeBinaries(HOST_TARGET)].flatMap((part) =>
    copyIfChanged(join(ROOT, 'node_modules', part), join(DIST, 'node_modules', part)),
  ),
];

// One broken bundle does not hold back the others.
const results = await Promise.allSettled(BUNDLES.map(bundle));
for (const [index, { status, reason }] of results.entries()) {
  if (status === 'fulfilled') continue;
  // esbuild has printed its own errors.
  console.error(`dist/${BUNDLES[index].name}.js was not built.`, reason.errors ? '' : reason);
  process.exitCode = 1;
}

if (!process.exitCode) {
  const bundles = results.map(({ value }) => value);
  const notices = writeIfChanged(
    join(DIST, 'THIRD-PARTY-NOTICES.txt'),
    thirdPartyNotices(bundles.flatMap(({ inputs }) => inputs)),
  );
  const { describeInterface } = await loadSource('extension/surfaces/cli/describeInterface.ts');
  const buildId = createHash('sha256')
    .update(bundles.flatMap(({ texts }) => texts).join())
    .digest('hex')
    .slice(0, 16);
  const described = [
    writeIfChanged(join(DIST, 'interface.json'), JSON.stringify(describeInterface())),
    writeIfChanged(join(DIST, 'build-id'), buildId),
  ];
  keepOnly(DIST, [...assets, ...described, ...bundles.flatMap(({ written }) => written), notices]);
}
