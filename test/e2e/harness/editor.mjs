import { fork } from 'node:child_process';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  readdirSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createBirpc } from 'birpc';
import { chromium } from 'playwright-core';
import { startCodeServer } from '../../../scripts/lib/codeServer.mjs';
import { ROOT } from '../../../scripts/lib/paths.mjs';
import { VSIX } from '../../../scripts/lib/vsix.mjs';
import { FAKE_MODEL_VSIX, findBrowser } from './prepare.mjs';
import { Workbench } from './workbench.mjs';

const SAMPLE_PROJECT = '/sample/tally';

const BROWSER_FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];

/**
 * Starts real VS Code with a scratch home, profile and workspace, and a browser to drive it. Fill `home`, then `open()`.
 * The extension comes from the .vsix in RETRACE_VSIX, else from the one that `npm run package` made.
 */
export async function launchEditor({
  vsixFiles = [resolve(process.env.RETRACE_VSIX ?? VSIX), FAKE_MODEL_VSIX],
  settings = {},
  serverArgs = [],
  browserOptions = {},
  env = {},
  isTrusted = true,
} = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'retrace-e2e-')));
  const [home, workspace] = [join(root, 'home'), join(root, 'tally')];
  for (const folder of [home, workspace]) mkdirSync(folder);

  const server = await startCodeServer({
    profileDir: root,
    vsixFiles,
    settings: {
      'chat.disableAIFeatures': false,
      'workbench.secondarySideBar.defaultVisibility': 'hidden',
      ...settings,
    },
    args: [
      '--auth',
      'none',
      ...(isTrusted ? ['--disable-workspace-trust'] : []),
      '--vscode-option',
      'disable-experiments',
      ...serverArgs,
    ],
    env: { PATH: process.env.PATH, HOME: home, TZ: 'UTC', ...env },
  });
  const browser = await chromium.launch({ executablePath: findBrowser(), args: BROWSER_FLAGS });
  const context = await browser.newContext({
    viewport: { width: 1280, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
    ...browserOptions,
  });
  await context.route(
    (url) => url.hostname !== '127.0.0.1',
    (route) => route.abort(),
  );
  context.setDefaultTimeout(45_000);
  const page = await context.newPage();

  /** Retrace's log channel, as VS Code has saved it so far. */
  const log = () => {
    const logs = join(root, 'data/logs');
    const files = readdirSync(logs, { recursive: true }).filter((file) => file.endsWith('Retrace.log'));
    return files
      .sort()
      .map((file) => readFileSync(join(logs, file), 'utf8'))
      .join('');
  };

  return Object.assign(new Workbench(page), {
    home,
    workspace,
    origin: server.origin,
    userDir: server.userDir,
    log,
    enginePids: () => [...log().matchAll(/Started the engine as process (\d+)/g)].map((match) => Number(match[1])),

    async open(parameters = { folder: workspace }) {
      await page.goto(`${server.origin}/?${new URLSearchParams(parameters)}`);
      await page.locator('.monaco-workbench .statusbar').waitFor();
    },

    /** Makes the sample sessions the user's own, as if they had been held in `project`. */
    addSampleSessions(project = workspace) {
      const folder = join(home, '.claude/projects', project.replace(/[^A-Za-z0-9]/g, '-'));
      cpSync(join(ROOT, 'media/sample/tally'), folder, { recursive: true });
      for (const name of readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.jsonl'))) {
        writeFileSync(join(folder, name), readFileSync(join(folder, name), 'utf8').replaceAll(SAMPLE_PROJECT, project));
      }
    },

    /** Writes a Claude Code session of one prompt and its reply, held just now in the workspace. */
    addExchange(sessionId, prompt, reply, usedTokens = 1000) {
      const folder = join(home, '.claude/projects', workspace.replace(/[^A-Za-z0-9]/g, '-'));
      const common = { sessionId, cwd: workspace, timestamp: new Date().toISOString() };
      const usage = { input_tokens: usedTokens, output_tokens: 0 };
      const answer = {
        id: `${sessionId}-message`,
        model: 'claude-sonnet-4-5',
        content: [{ type: 'text', text: reply }],
        usage,
      };
      const lines = [
        { ...common, type: 'user', uuid: `${sessionId}-1`, message: { content: prompt } },
        { ...common, type: 'assistant', uuid: `${sessionId}-2`, parentUuid: `${sessionId}-1`, message: answer },
      ];
      mkdirSync(folder, { recursive: true });
      writeFileSync(join(folder, `${sessionId}.jsonl`), lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
    },

    /** Writes a Claude Code session in which one prompt led to a new file in the workspace. */
    addEdit(sessionId, prompt, path, content) {
      const folder = join(home, '.claude/projects', workspace.replace(/[^A-Za-z0-9]/g, '-'));
      const common = { sessionId, cwd: workspace, timestamp: new Date().toISOString() };
      const call = {
        type: 'tool_use',
        id: 'call',
        name: 'Write',
        input: { file_path: join(workspace, path), content },
      };
      const lines = [
        { ...common, type: 'user', uuid: `${sessionId}-1`, message: { content: prompt } },
        {
          ...common,
          type: 'assistant',
          uuid: `${sessionId}-2`,
          parentUuid: `${sessionId}-1`,
          message: { content: [call] },
        },
      ];
      writeFileSync(join(folder, `${sessionId}.jsonl`), lines.map((line) => `${JSON.stringify(line)}\n`).join(''));
    },

    /** Starts the installed engine as a second window would, and returns its process once it has been elected. */
    async startOtherWatcher() {
      const extensions = join(root, 'extensions');
      const assetsDir = join(
        extensions,
        readdirSync(extensions).find((name) => name.startsWith('retrace.retrace-')),
        'dist',
      );
      const options = JSON.stringify({ assetsDir, editorUserDirs: [server.userDir] });
      const child = fork(join(assetsDir, 'engine.js'), [options], {
        env: { HOME: home, ORT_DISABLE_TELEMETRY: '1' },
        execArgv: [],
      });
      await new Promise((resolve, reject) => {
        const channel = {
          post: (message) => child.send(message),
          on: (receive) => child.on('message', receive),
          timeout: -1,
        };
        const engine = createBirpc({ notify: ({ type }) => type === 'indexed' && resolve() }, channel);
        engine.run({ id: 1, name: 'watch', input: {} }).then(({ error }) => reject(new Error(error.message)));
      });
      return child;
    },

    async close() {
      await browser.close();
      server.stop();
      rmSync(root, { recursive: true, force: true, maxRetries: 5 });
    },
  });
}
