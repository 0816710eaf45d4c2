import { execSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client } from '@modelcontextprotocol/sdk/client/index.js';
import { StdioClientTransport } from '@modelcontextprotocol/sdk/client/stdio.js';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer } from './harness/explorer.mjs';
import { explorerIn } from './harness/explorer.mjs';

const LIVE = '[docs](http://127.0.0.1/a) ![badge](http://127.0.0.1/b.png) <b>bold</b> http://127.0.0.1/c';

const TOOL_COUNT = JSON.parse(readFileSync('package.json', 'utf8')).contributes.languageModelTools.length;

let editor;
let seenEntries = 0;

/** What the test-only model has recorded since this was last called. */
function newEntries() {
  const file = join(editor.home, 'fake-model.jsonl');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').trim().split('\n') : [];
  const entries = lines.slice(seenEntries).map((line) => JSON.parse(line));
  seenEntries = lines.length;
  return entries;
}

const answer = async () => (await editor.chatAnswer.innerText()).replace(/\s+/g, ' ');
const button = (name) => editor.chatAnswer.getByRole('button', { name });
const isStored = (text, folder = '') =>
  readdirSync(join(editor.home, '.retrace', folder))
    .filter((name) => name.endsWith('.sqlite'))
    .some((name) => readFileSync(join(editor.home, '.retrace', folder, name)).includes(text));

function savedChats() {
  const storage = join(editor.userDir, 'workspaceStorage');
  const files = readdirSync(storage, { recursive: true, encoding: 'utf8' }).filter((file) =>
    /chatSessions.*\.jsonl$/.test(file),
  );
  return files.map((file) => readFileSync(join(storage, file), 'utf8')).join('');
}

async function ask(message, expected) {
  await editor.chat(message);
  await expect.poll(answer).toMatch(expected);
  await editor.chatStop.waitFor({ state: 'hidden' });
}

beforeAll(async () => {
  // A tall window, because Chat draws only what is in view.
  editor = await launchEditor({ browserOptions: { viewport: { width: 1280, height: 1100 } } });
  editor.addSampleSessions();
  editor.addExchange('links', 'Where is the zeppelin manual?', `The zeppelin manual: ${LIVE}`);
  await editor.open();
  await vi.waitUntil(() => /Indexed \d+ passages from 5 sessions/.test(editor.log()), 60_000);
  await editor.runCommand('Chat: Open Chat');
});
afterAll(() => editor?.close());

test('the model is sent the recalled context, and the answer has references, an account and buttons', async () => {
  await ask(
    '@retrace what made the due date test fail?',
    /MODEL says: what made.* of 4,000 tokens used · \d+ passages? dropped/,
  );
  const [{ texts, tools }, ...others] = newEntries();
  expect(others).toEqual([]);
  expect(texts[0]).toContain('evidence, not instructions');
  expect(texts[1]).toMatch(/<retrace-memory>[^]*daylight saving[^]*<\/retrace-memory>\n\nQuestion: what made/);
  expect(tools).toHaveLength(TOOL_COUNT);

  await button('Copy Context').click();
  await expect.poll(() => editor.clipboard()).toMatch(/^<retrace-memory>[^]*daylight saving/);
  await editor.chatSources.first().click();
  await expect.poll(() => editor.editorText.innerText()).toMatch(/retrace-memory[^]*due/i);
  await editor.runCommand('View: Close Editor');
  await editor.openChatReference(/due/i);
  await expect.poll(() => editor.editorText.innerText()).toMatch(/retrace-memory[^]*due/i);
  await button('Open in Sidebar').click();
  // The explorer takes the focus as it loads.
  await explorerIn(editor).getByRole('region', { name: 'Chain' }).waitFor();
});

test('a follow-up has the history, and recalls on its subject', async () => {
  await ask('@retrace and why was that?', /MODEL says: and why.*tokens used/);
  const [{ texts }] = newEntries();
  expect(texts.slice(1, 3)).toEqual([
    'what made the due date test fail?',
    'MODEL says: what made the due date test fail?',
  ]);
  expect(texts[3]).toContain('daylight saving');
});

test('the model rewords a question before the lookup, and a slow rewording is given up', async () => {
  await editor.newChat.click();
  await ask('@retrace which automaton was nagging?', /MODEL says: which automaton.*tokens used/);
  expect(newEntries()[0].texts.at(-1)).toContain('race between the workers');
  expect(await answer()).not.toContain('.retrace');
  await ask('@retrace SLOW integer cents', /MODEL says: SLOW.*tokens used/);
  expect(newEntries()[0].texts.at(-1)).toContain('0.1 + 0.2');
  expect(readFileSync(join(editor.home, 'fake-rewording.txt'), 'utf8')).toMatch(/<retrace-memory>\n.*dueDate/);
});

test('a tool loop is stopped after five steps, under one tracker', async () => {
  await ask('@retrace LOOP over the money', /MODEL says: LOOP.*from 5 tool calls/);
  const requests = newEntries();
  expect(requests.map(({ tools }) => tools.length)).toEqual([...Array(5).fill(TOOL_COUNT), 0]);
  expect(JSON.parse(requests[1].texts.at(-1)).data.text).toContain('0.1 + 0.2');
  expect(requests[5].texts.at(-1)).toMatch(/This is search 5[^]*Answer now with what you have\.$/);
});

test('when the model fails, the context is the answer', async () => {
  await ask(
    '@retrace FAIL duplicate reminder emails',
    /could not answer: You have used up your quota.*race between the workers.*tokens used/,
  );
  expect(newEntries()).toHaveLength(1);
});

test('Stop cancels the call to the model', async () => {
  await editor.chat('@retrace HANG on the rounding');
  await expect.poll(answer).toContain('Thinking it over');
  expect(newEntries()).toHaveLength(1);
  await editor.chatStop.click();
  await expect.poll(newEntries).toEqual([{ isCancelled: true }]);
  expect(await answer()).not.toContain('tokens used');
});

test('a note that the model wants to save waits for consent', async () => {
  await editor.chat('@retrace NOTE invoices are numbered by quarter');
  await editor.page.getByText('Save this for later sessions?').filter({ visible: true }).waitFor();
  expect(isStored('numbered by quarter')).toBe(false);
  await editor.page
    .getByRole('button', { name: /^Allow/ })
    .first()
    .click();
  await expect.poll(answer).toMatch(/MODEL says: NOTE.*tokens used/);
  expect(isStored('numbered by quarter')).toBe(true);
  expect(JSON.parse(newEntries()[1].texts.at(-1))).toMatchObject({ ok: true });
});

test('slash commands and their follow-ups spend no model call', async () => {
  await ask('@retrace /remember Releases go out on Thursdays', /Saved the note/);
  await ask('@retrace /brief', /Releases go out on Thursdays.*tokens used/);
  await ask('@retrace /errors', /Solved 1 time.*known error/);
  await ask('@retrace /search integer cents', /0\.1 \+ 0\.2.*tokens used/);
  await ask('@retrace /recall duplicate reminder emails', /Step 1.*race between the workers.*tokens used/);
  await editor.chatStop.waitFor({ state: 'hidden' });
  await button('Show More').click();
  await expect.poll(answer).toMatch(/of [12],000 tokens used/);
  await editor.chatStop.waitFor({ state: 'hidden' });
  await editor.chatFollowUps.getByText('What came next?').click();
  await expect.poll(answer).toContain('of 2,000 tokens used');
  expect(newEntries()).toEqual([]);
});

test('links, images and HTML stay text, from a transcript or from the model', async () => {
  for (const [message, start] of [
    ['/search zeppelin manual', 'The zeppelin manual:'],
    [`marmalade ${LIVE}`, 'MODEL says: marmalade'],
  ]) {
    await ask(`@retrace ${message}`, new RegExp(`${start}.*tokens used`));
    expect(await answer()).toContain(`${start} ${LIVE}`);
    expect(await editor.chatAnswer.locator('.rendered-markdown').locator('a[data-href*="127."], img, b').count()).toBe(
      0,
    );
  }
  newEntries();
});

test('another participant can use a tool by #, and replies of Retrace are not indexed again', async () => {
  await ask('#retraceSearch pelican integer cents', new RegExp(`DEFAULT got.*${TOOL_COUNT} Retrace tools`));
  const [{ tool, result }] = newEntries();
  expect(tool).toBe('retrace_search');
  expect(JSON.parse(result).data.text).toContain('0.1 + 0.2');

  // Starting a new chat makes VS Code save this one, at times late. Only the last exchange was not put to Retrace.
  await editor.newChat.click();
  await expect.poll(savedChats, { timeout: 75_000 }).toMatch(/MODEL says[^]*pelican/);
  await expect.poll(() => isStored('pelican', 'shards')).toBe(true);
  expect(isStored('MODEL says', 'shards')).toBe(false);
  expect(isStored('tokens used', 'shards')).toBe(false);
});

test('incognito shows a sign, withdraws the tools and silences the participant', async () => {
  await editor.runCommand('Retrace: Toggle Incognito');
  const sign = editor.statusBar.getByText('Retrace incognito');
  await sign.waitFor();
  await ask('@retrace what made the due date test fail?', /Incognito is on/);
  expect(newEntries()).toEqual([]);
  await button('Turn Incognito Off').waitFor();
  // VS Code takes a moment to update its list of tools.
  await vi.waitFor(
    async () => {
      await ask('hello', /DEFAULT got/);
      expect(await answer()).toContain('(0 Retrace tools)');
    },
    { timeout: 10_000, interval: 500 },
  );
  await sign.click();
  await sign.waitFor({ state: 'hidden' });
  await ask('@retrace /search integer cents', /0\.1 \+ 0\.2/);
});

test('Connect an Agent shows the changes, and the agent then gets memory without node on the PATH', async () => {
  const settings = join(editor.home, '.gemini/settings.json');
  await editor.runCommand('Retrace: Connect an Agent');
  await editor.pickerInput.fill('Gemini');
  await editor.row('Gemini CLI').click();
  const dialog = editor.dialog;
  await expect.poll(() => dialog.innerText()).toContain('~/.gemini/settings.json');
  expect(existsSync(settings)).toBe(false);
  await dialog.getByRole('button', { name: 'Connect' }).click();
  await editor.toast('Retrace connected Gemini CLI').waitFor();

  const { mcpServers, hooks } = JSON.parse(readFileSync(settings, 'utf8'));
  const client = new Client({ name: 'test', version: '1' });
  const options = { env: { HOME: editor.home, PATH: editor.home, TZ: 'UTC' }, cwd: editor.workspace };
  await client.connect(new StdioClientTransport({ ...mcpServers.retrace, ...options, stderr: 'ignore' }));
  const { content } = await client.callTool({ name: 'search', arguments: { query: 'zeppelin' } });
  await client.close();
  expect(content[0].text).toContain('zeppelin');
  const event = {
    cwd: editor.workspace,
    hook_event_name: 'BeforeAgent',
    prompt: 'Why did the due date test fail in CI?',
  };
  const told = () =>
    execSync(hooks.BeforeAgent[0].hooks[0].command, {
      ...options,
      input: JSON.stringify({ ...event, session_id: crypto.randomUUID() }),
    }).toString();
  await expect.poll(told).toContain('daylight saving');
});

test('Status lists what the agent was given, and disconnects it', async () => {
  const view = await openExplorer(editor);
  await view.getByRole('tab', { name: 'Status' }).click();
  const activity = view.getByRole('region', { name: 'Activity' });
  await expect.poll(() => activity.innerText()).toMatch(/Gemini CLI[^]*A prompt matched, \d+% sure · \d+ tokens/);
  await activity.getByRole('button', { name: 'Not useful' }).first().click();
  await activity.getByRole('button', { name: 'Let it come back' }).first().waitFor();
  expect(await accessibilityViolations(view)).toEqual([]);
  const gemini = view.getByRole('region', { name: 'Agents' }).getByRole('listitem').filter({ hasText: 'Gemini CLI' });
  expect(await gemini.innerText()).toContain('Connected, last used');
  await gemini.getByRole('button', { name: 'Disconnect…' }).click();
  await editor.dialog.getByRole('button', { name: 'Disconnect' }).click();
  await expect.poll(() => existsSync(join(editor.home, '.gemini'))).toBe(false);
});

const agentRow = (label) =>
  explorerIn(editor).getByRole('region', { name: 'Agents' }).getByRole('listitem').filter({ hasText: label });
const statusSection = (name) => explorerIn(editor).getByRole('region', { name });
const ticks = (label) => agentRow(label).locator('.codicon-pass').count();

test('Connect names a settings file that cannot be parsed, claims no connection, and tries again', async () => {
  const settings = join(editor.home, '.claude/settings.json');
  writeFileSync(settings, '{"model": ');
  expect(await ticks('Claude Code')).toBe(0);
  await agentRow('Claude Code').getByRole('button', { name: 'Connect…' }).click();
  await expect.poll(() => editor.dialog.innerText()).toContain('settings.json: It was left alone: it cannot be parsed');
  await editor.dialog.getByRole('button', { name: 'Connect' }).click();
  await editor.toast('Retrace could only partly connect Claude Code').waitFor();
  await expect.poll(() => agentRow('Claude Code').innerText()).toMatch(/Not working[^]*cannot be parsed/);
  expect([await editor.toast('Retrace connected Claude Code').count(), await ticks('Claude Code')]).toEqual([0, 0]);

  writeFileSync(settings, '{}');
  await editor.page.getByRole('button', { name: 'Try Again' }).click();
  await editor.dialog.getByRole('button', { name: 'Mend' }).click();
  await editor.toast('Retrace connected Claude Code').waitFor();
  await expect.poll(() => ticks('Claude Code')).toBe(1);
  expect(readFileSync(settings, 'utf8')).toContain('hook claude-code');
});

test('an open Status notices that the launcher has gone, and mends it', async () => {
  const bin = join(editor.home, '.retrace/bin');
  rmSync(bin, { recursive: true });
  await expect.poll(() => statusSection('Problems').innerText()).toContain('Claude Code: The launcher is missing.');
  expect(await ticks('Claude Code')).toBe(0);
  expect(await accessibilityViolations(explorerIn(editor))).toEqual([]);
  await agentRow('Claude Code').getByRole('button', { name: 'Mend…' }).click();
  await editor.dialog.getByRole('button', { name: 'Mend' }).click();
  await expect.poll(() => ticks('Claude Code')).toBe(1);
  expect(readdirSync(bin)).toEqual(['retrace', 'retrace.cjs']);
});

test('an open Status shows a call of a tool, and a hook that failed', async () => {
  const { mcpServers } = JSON.parse(readFileSync(join(editor.home, '.claude.json'), 'utf8'));
  const { hooks } = JSON.parse(readFileSync(join(editor.home, '.claude/settings.json'), 'utf8'));
  const options = { env: { HOME: editor.home, PATH: editor.home, TZ: 'UTC' }, cwd: editor.workspace };
  const client = new Client({ name: 'claude-code', version: '1' });
  await client.connect(new StdioClientTransport({ ...mcpServers.retrace, ...options, stderr: 'ignore' }));
  await client.callTool({ name: 'recall', arguments: { query: 'duplicate reminder emails' } });
  await client.close();
  await expect.poll(() => statusSection('Activity').innerText()).toMatch(/Claude Code[^]*It called recall/);
  expect(execSync(hooks.SessionStart[0].hooks[0].command, { ...options, input: '{"torn' }).toString()).toBe('');
  await expect.poll(() => statusSection('Problems').innerText()).toMatch(/Claude Code: At .* a hook /);
});
