import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import reactHooks from 'eslint-plugin-react-hooks';
import globals from 'globals';
import ts from 'typescript-eslint';

const SOURCE = ['extension/**/*.ts', 'webview-ui/**/*.{ts,tsx}'];

const layers = (...names) => ({
  regex: `^\\.\\.?/(.*/)?(${names.join('|')})(/|$)`,
  message: 'Layers import upward only: core < sources, store, embedding < engine < surfaces.',
});
const only = (regex, place) => ({ regex, message: `This is for ${place} only.` });
const VSCODE = only('^vscode$', 'surfaces/vscode');
const SQL = only('^sql\\.js(/|$)', 'store and sources/sqlite');
const ONNX = only('^onnxruntime-', 'embedding');
const PURE_MODULES = ['crypto', 'path', 'path/posix', 'path/win32', 'url', 'util', 'buffer'];
const IO = {
  regex: `^(node:)?(${builtinModules.filter((name) => !PURE_MODULES.includes(name)).join('|')})$`,
  message: 'core does no I/O.',
};
const ENGINE_AT_RUN_TIME = {
  regex: '^zod$|/(engine|sources|store|embedding)/(?!processes/childLink$)|/core/config$',
  allowTypeImports: true,
  message: 'The extension host must activate quickly: it reaches the engine through EngineClient.',
};
const WEBVIEW_BANS = [
  {
    regex: '/extension/(?!core/(text/plainText|sessions/agents)$)',
    allowTypeImports: true,
    message: 'The webview knows the extension by its types only.',
  },
  VSCODE,
  SQL,
  ONNX,
];

const forbid = (files, patterns, ignores = []) => ({
  files: [files],
  ignores,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});

export default defineConfig(
  { ignores: ['dist/', '.build/', 'media/sample/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: ['error', 'smart'] } },
  {
    files: ['test/**/*.{ts,tsx}'],
    extends: [ts.configs.recommended],
    rules: { '@typescript-eslint/no-explicit-any': 'off' },
  },
  {
    files: SOURCE,
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'error',
      '@typescript-eslint/no-import-type-side-effects': 'error',
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['extension/{engine,store,surfaces}/**/*.ts'],
    ignores: ['extension/engine/gate/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          // A period of incognito is one of the gate's own rules.
          selector:
            "CallExpression[callee.property.name='put'][arguments.length=3][callee.object.name!=/^(records|gate)$/]:not([arguments.0.value='incognito']):not([callee.object.property.name='gate'])",
          message: 'A record enters the store through the gate.',
        },
      ],
    },
  },
  forbid('extension/core/**', [layers('sources', 'store', 'embedding', 'engine', 'surfaces'), IO, VSCODE, SQL, ONNX]),
  forbid('extension/sources/**', [layers('store', 'embedding', 'engine', 'surfaces'), VSCODE, SQL, ONNX]),
  forbid('extension/sources/sqlite/**', [layers('store', 'embedding', 'engine', 'surfaces'), VSCODE, ONNX]),
  forbid('extension/store/**', [layers('sources', 'embedding', 'engine', 'surfaces'), VSCODE, ONNX]),
  forbid('extension/embedding/**', [layers('sources', 'store', 'engine', 'surfaces'), VSCODE, SQL]),
  forbid('extension/engine/**', [layers('surfaces'), VSCODE, SQL, ONNX]),
  forbid('extension/surfaces/**', [VSCODE, SQL, ONNX]),
  forbid('extension/surfaces/vscode/**', [ENGINE_AT_RUN_TIME, SQL, ONNX], ['**/child/main.ts']),
  forbid('webview-ui/**/*.{ts,tsx}', [...WEBVIEW_BANS, only('^@vscode/webview-ui-toolkit', 'components/controls.tsx')]),
  forbid('webview-ui/components/controls.tsx', WEBVIEW_BANS),
  {
    files: ['webview-ui/**/*.{ts,tsx}'],
    plugins: { 'react-hooks': reactHooks },
    rules: {
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
      'no-restricted-syntax': [
        'error',
        { selector: 'JSXAttribute[name.name="dangerouslySetInnerHTML"]', message: 'Transcript text stays text.' },
      ],
    },
  },
);
