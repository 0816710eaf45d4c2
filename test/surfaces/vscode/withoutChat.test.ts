import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { compileFunction } from 'node:vm';
import { expect, test } from 'vitest';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const bundle = readFileSync('dist/extension.js', 'utf8');

/** Takes any call, and gives more of the same. No editor that runs here lacks the chat APIs, hence a stand-in. */
function anything(own = {}) {
  const get = (_target, name) =>
    name in own ? own[name] : name === 'then' ? undefined : name === Symbol.toPrimitive ? () => '' : anything();
  return new Proxy(function () {}, { get, set: () => true, apply: () => anything(), construct: () => anything() });
}

const refuse = () => {
  throw new Error('Not supported');
};

test.each([
  ['neither', {}],
  ['no tools and no participants', { lm: { selectChatModels: async () => [] }, chat: {} }],
  [
    'stand-ins that throw',
    {
      lm: { selectChatModels: refuse, onDidChangeChatModels: refuse, registerTool: refuse },
      chat: { createChatParticipant: refuse },
    },
  ],
])('an editor with %s of the chat APIs gets every command', async (_name, apis) => {
  const commands: string[] = [];
  const used = [...new Set(bundle.match(/(?<=vscode_exports\.)\w+/g))].filter(
    (name) => !/^(?:lm|chat|LanguageModel\w*|Chat\w*)$/.test(name),
  );
  const vscode = {
    ...Object.fromEntries(used.map((name) => [name, anything()])),
    commands: anything({ registerCommand: (id: string) => void commands.push(id) }),
    workspace: anything({ getConfiguration: () => ({ get() {}, inspect() {} }), workspaceFolders: undefined }),
    window: anything({ activeTextEditor: undefined }),
    Disposable: class {
      static from = () => ({ dispose() {} });
      constructor(readonly dispose) {}
    },
    ...apis,
  };
  const module = { exports: {} as any };
  const require = (id: string) => (id === 'vscode' ? vscode : createRequire(import.meta.url)(id));
  compileFunction(bundle, ['module', 'exports', 'require'])(module, module.exports, require);
  const subscriptions = [];
  const globalStorageUri = { fsPath: join(homedir(), 'User/globalStorage/retrace') };
  module.exports.activate(
    anything({ subscriptions, globalStorageUri, asAbsolutePath: resolve, extension: { packageJSON: manifest } }),
  );
  for (const subscription of subscriptions) subscription?.dispose();
  await module.exports.deactivate();
  expect(commands).toEqual(expect.arrayContaining(manifest.contributes.commands.map(({ command }) => command)));
});
