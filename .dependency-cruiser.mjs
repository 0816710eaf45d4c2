export default {
  forbidden: [{ name: 'no-import-circle', severity: 'error', from: {}, to: { circular: true } }],
  options: {
    // Imports of types count too: they tangle the reading order as much as any other.
    tsPreCompilationDeps: true,
    includeOnly: '^(extension|webview-ui|scripts|test)/',
  },
};
