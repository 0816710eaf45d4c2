/** Each may import only those before it. */
const CHANGING_THE_STORE = ['forget', 'incognito', 'gate', 'ingest', 'transfer', 'sync', 'background'];

const oneWay = CHANGING_THE_STORE.slice(0, -1).map((folder, at) => ({
  name: `${folder}-knows-no-later-folder`,
  severity: 'error',
  from: { path: `^extension/engine/${folder}/` },
  to: { path: `^extension/engine/(${CHANGING_THE_STORE.slice(at + 1).join('|')})/` },
}));

export default {
  forbidden: [{ name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } }, ...oneWay],
  options: {
    // Imports of types count too: they tangle the reading order as much as any other.
    tsPreCompilationDeps: true,
    includeOnly: '^(extension|webview-ui|scripts|test)/',
  },
};
