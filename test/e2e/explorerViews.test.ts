import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { Transcript } from '../support/world';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer, setSidebarWidth } from './harness/explorer.mjs';

const MARKUP = '<img src=x onerror=document.body.remove()><script>document.body.remove()</script>';
const LINKS = '[run](command:workbench.action.quit) [js](javascript:void(0)) ![pixel](https://example.invalid/p.png)';
const ODD_NAME = '<img src=x onerror=alert(1)>.ts';

let editor;
let view;
let live;

const press = (key) => editor.page.keyboard.press(key);
const showTab = (name) => view.getByRole('tab', { name, exact: true }).click();
const button = (name, within = view) => within.getByRole('button', { name, exact: typeof name === 'string' });
const section = (name) => view.getByRole('region', { name, exact: true });
const sessions = () => view.getByRole('listbox', { name: 'Sessions' }).getByRole('option');
const filter = () => view.getByRole('textbox', { name: 'Filter' });
const preview = () => view.getByRole('group', { name: 'Text of the briefing' });
const shows = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);

async function choose(label, option) {
  await view.getByRole('combobox', { name: label }).click();
  await view.getByRole('option', { name: option }).click();
}

/** Accessible, no wider than the sidebar, and with nothing made of a transcript's markup. */
async function expectSoundPage() {
  expect(await view.locator('#root').locator('img, script, a, iframe').count()).toBe(0);
  const overflowing = await view
    .locator('.scroll, [data-virtuoso-scroller], .view')
    .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className));
  expect(overflowing).toEqual([]);
  expect(await accessibilityViolations(view)).toEqual([]);
}

beforeAll(async () => {
  editor = await launchEditor();
  editor.addSampleSessions();
  writeFileSync(join(editor.workspace, 'rates.json'), '{}');
  const folder = join(editor.home, '.claude/projects/tally');
  const options = { cwd: editor.workspace, at: Date.now() - 600_000, branch: '<b>bold</b>' };
  live = new Transcript(join(folder, 'live.jsonl'), 'live', options).add(
    { user: `Rates ${MARKUP}` },
    { agent: `${MARKUP}\n\n${LINKS}`, promptTokens: 140_000 },
    { record: { type: 'system', subtype: 'compact_boundary' } },
    { run: 'npm run lint', output: `rates.json:1:13 error: Expected comma\n${MARKUP}`, failed: true },
    { edit: join(editor.workspace, 'rates.json'), from: '19 "', to: '19, "' },
    { run: 'npm run lint', output: 'No problems.' },
    { edit: join(editor.workspace, ODD_NAME), from: 'a', to: 'b' },
    { agent: 'We chose to keep the rates in JSON instead of YAML, because the loader validates JSON.' },
    { agent: 'The rates load again.', promptTokens: 17_000 },
  );
  const damaged = new Transcript(join(folder, '<img src=x>.jsonl'), 'damaged', { cwd: '/projects/shop' });
  damaged.add({ user: 'Where is the cart?' });
  appendFileSync(damaged.path, '{"type": not json}\n');
  damaged.add({ agent: 'In src/cart.' });

  await editor.open();
  view = await openExplorer(editor, 'Sessions');
  await setSidebarWidth(editor, 280);
  await view.getByText('5 sessions', { exact: true }).waitFor();
});
afterAll(() => editor?.close());

test('the activity strip and the filter narrow the sessions', async () => {
  await shows(sessions().first(), /^Rates <img src=x[^]*Claude Code[^]*<b>bold<\/b>/);
  await expectSoundPage();

  await view.getByRole('toolbar', { name: 'Activity' }).getByRole('button').last().press('Enter');
  await expect.poll(() => sessions().count()).toBe(1);
  await button('All days').click();
  await expect.poll(() => sessions().count()).toBe(5);

  await filter().fill('nowhere');
  await button('Show all sessions').click();
  await filter().fill('RATES claude');
  await expect.poll(() => sessions().locator('mark').allInnerTexts()).toEqual(['Rates']);
});

test('a session opens by keyboard, with its usage, files and turns as text, and grows by itself', async () => {
  await view.getByRole('listbox', { name: 'Sessions' }).press('ArrowDown');
  await press('Enter');
  await view.getByRole('img', { name: /Peak 140K of 170K usable tokens, zone Conservative\. 1 compaction/ }).waitFor();
  expect(await view.locator('h2:focus').innerText()).toContain('Rates <img');
  expect(await section('Files').innerText()).toContain(ODD_NAME);

  await button(/^Context/).click();
  const turns = section('Session');
  await button(/npm run lint.*failed/).click();
  await shows(turns, /Expected comma\n<img src=x onerror/);
  expect(await view.locator('.turn-reply').first().innerText()).toContain(MARKUP);
  expect(await turns.innerText()).toMatch(/command:workbench[^]*javascript:[^]*example\.invalid[^]*Context compacted/);
  live.add({ user: 'Now round the totals.' });
  await shows(turns, 'Now round the totals.');
  await button(/^Context/).click();
  await expectSoundPage();

  await press('Escape');
  await view.locator('[role=listbox]:focus').waitFor();
  await press('Enter');
});

test('a session can be resumed, handed over, exported and recalled from', async () => {
  await button('Copy the resume command').click();
  await expect.poll(() => editor.clipboard()).toBe(`cd '${editor.workspace}' && claude --resume live`);
  await button('Copy a handoff for a new chat').click();
  await expect.poll(() => editor.clipboard()).toMatch(/# Briefing[^]*rates\.json/);

  const file = join(editor.home, 'session.md');
  await button('Export as Markdown…').click();
  await editor.enterPath('Export Session as Markdown', file);
  await editor.toast('exported 1 session').waitFor();
  expect(readFileSync(file, 'utf8')).toContain('The rates load again.');

  await button('Recall from here').click();
  await view.getByRole('tabpanel', { name: 'Recall' }).getByText('The rates load again.').first().waitFor();
  await showTab('Sessions');
});

test('a file leads to the sessions that touched it, from a session and from the editor', async () => {
  await button(`Sessions that touched ${ODD_NAME}`).click();
  await shows(sessions(), /^Rates[^]*1 edit/);
  await expectSoundPage();
  await sessions().click();
  await button(/^rates\.json/).click();
  await editor.editorText.getByText('{').waitFor();

  await editor.runCommand('Retrace: Sessions That Touched This File');
  await view.getByRole('heading', { name: 'Sessions that touched rates.json' }).waitFor();
  await shows(sessions(), /^Rates[^]*1 edit/);
  await button('All sessions').click();
  await button('Sessions that touched rates.json').waitFor();
  await button('Clear the filter').click();
});

test('the briefing follows the role, the model and the reader, and delivers what it shows', async () => {
  // Until every passage is embedded, the preview may change by itself.
  await showTab('Status');
  await view.getByRole('heading', { name: 'Indexed' }).waitFor();
  await showTab('Briefing');
  await shows(preview(), '# Briefing for developer');
  await section('Role and shares').getByRole('button').click();
  await choose('Role', 'Tech lead');
  await choose('Model', 'gpt-4o');
  await shows(section('Role and shares'), /Of 108\.8K left[^]*Context\s+40%\s+43\.5K/);
  await view.getByRole('radio', { name: 'Latest session' }).click();
  await shows(section('Role and shares'), /Of 91\.8K left/);
  await view.getByRole('textbox', { name: 'Task' }).fill('what made the due date test fail?');
  await shows(preview(), /for tech_lead[^]*daylight saving/);
  await expectSoundPage();

  await button('Copy').click();
  await expect.poll(() => editor.clipboard()).toBe(await preview().textContent());
  await view.getByRole('textbox', { name: 'Task' }).fill('');
  await shows(preview(), 'left off');
  const shown = await preview().textContent();
  await button('Send to Chat').click();
  await editor.statusBar.getByText('in the chat input').waitFor();
  expect(await editor.chatInputText()).toBe(shown);
});

test('a note is added, edited and removed, and a draft outlives its view', async () => {
  const notes = section('Rules and notes');
  const text = view.getByRole('textbox', { name: 'Note', exact: true });
  await showTab('Facts');
  await button('Add a note').click();
  await text.fill(`Finance owns the rates. ${MARKUP}`);
  await choose('Priority', 'Critical');
  await expectSoundPage();
  await showTab('Status');
  await showTab('Facts');
  await button('Save').click();
  await shows(notes, /Finance owns the rates\. <img src=x[^]*Your note · Critical/);
  await expectSoundPage();

  await button('Edit the note').click();
  await text.fill('Legal owns the rates.');
  await text.press('Control+Enter');
  await shows(notes, 'Legal owns');
  await showTab('Briefing');
  await shows(preview(), '[CRITICAL] Legal owns the rates.');
  await showTab('Facts');

  await button('Remove the note').click();
  await button('Remove').click();
  await view.getByText('Legal owns').waitFor({ state: 'detached' });
});

test('a known error is confirmed or rejected where it stands, and leads to its session', async () => {
  const errors = section('Fixes').getByRole('listitem');
  const error = errors.filter({ hasText: 'Expected comma' });
  const order = await errors.locator('> pre').allInnerTexts();
  await button('Confirm this fix', error).click();
  await shows(error, 'Suggested · 60%');
  await button('Reject this fix', error).click();
  await button('Reject this fix', error).click();
  await shows(error, 'Doubted · 20%');
  expect(await errors.locator('> pre').allInnerTexts()).toEqual(order);
  await shows(section('How it is done'), 'in JSON instead of YAML');

  await button('Open the session that solved it', error).click();
  await view.getByRole('heading', { name: /^Rates/ }).waitFor();
});

test('a forgotten session leaves the page and the list', async () => {
  await button('Forget this session…').click();
  await editor.pickerTitle.getByText('Preview of Forgetting').waitFor();
  await press('Enter');
  await button('Forget', editor.dialog).click();
  await view.getByText('This session is not in memory').waitFor();
  await button('Back to the list').first().click();
  await expect.poll(() => sessions().count()).toBe(4);
});

test('the walkthrough says where memory is kept, and leads to the status with each problem', async () => {
  await editor.runCommand('Welcome: Open Walkthrough...');
  await editor.pickerInput.fill('Retrace');
  await editor.row('Get Started with Retrace').click();
  await editor.page.getByRole('button', { name: 'Show Status' }).click();

  await view.getByRole('heading', { name: 'Indexed' }).waitFor();
  await shows(section('Problems'), /line[^]*<img src=x>\.jsonl/i);
  await shows(
    section('Agents'),
    /Claude Code\s+5 sessions\s+Not connected\s+Connect…\s+7 transcripts on disk[^]*\d+ other agents, none found/,
  );
  await shows(section('Store'), /\d kB[^]*Projects\s+2\s+Sessions\s+5\s+Subagents\s+1[^]*home\/\.retrace/);
  await expectSoundPage();
  const framesText = async () =>
    (await Promise.all(editor.page.frames().map((frame) => frame.locator('body').allInnerTexts()))).join();
  await expect.poll(framesText).toMatch(/It knows Claude Code[^]*Where it is kept\s+In ~\/\.retrace/);
});

test('10,000 sessions put only a screenful of rows in the page, and a long one comes in pages', async () => {
  const turn = (sessionId, key, timeMs, text) => ({
    type: 'turn',
    sessionId,
    turn: { key, kind: 'prompt', timeMs, text },
  });
  const records: object[] = [{ type: 'retrace-export', version: 1 }];
  for (let at = 0; at < 10_000; at++) {
    const [id, timeMs] = [`bulk-${at}`, Date.UTC(2025, 0, 1) + at * 3_000_000];
    records.push({ type: 'session', project: { path: '/bulk', isRoot: true }, session: { id, source: 'codex' } });
    records.push(turn(id, id, timeMs, `Job ${at}.`));
    for (let step = 1; at === 0 && step <= 500; step++) records.push(turn(id, `${step}`, timeMs, `Step ${step}.`));
  }
  const file = join(editor.home, 'bulk.jsonl');
  writeFileSync(file, [...records, { type: 'end' }].map((record) => `${JSON.stringify(record)}\n`).join(''));
  await button('Import…').click();
  await editor.enterPath('Import Memory', file);
  await editor.toast('Took 10,000 sessions').waitFor();

  await showTab('Sessions');
  await choose('Project', 'bulk');
  await view.getByText('10,000 sessions').waitFor();
  await shows(sessions().first(), 'Job 9999.');
  expect(await sessions().count()).toBeLessThan(40);
  await view.getByRole('listbox', { name: 'Sessions' }).press('End');
  await shows(sessions().last(), 'Job 0.');
  expect(await sessions().count()).toBeLessThan(40);

  await press('Enter');
  await view.getByText('Step 1.', { exact: true }).waitFor();
  expect(await view.locator('.turn').count()).toBeLessThan(60);
  await button('Later turns').first().click();
  await expect.poll(() => view.locator('.turn-typed').allInnerTexts()).toEqual(['Step 500.']);
});
