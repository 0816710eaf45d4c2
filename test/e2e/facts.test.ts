import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { Transcript } from '../support/world';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer, setSidebarWidth } from './harness/explorer.mjs';

const MARKUP = '<img src=x onerror=document.body.remove()> [run](command:workbench.action.quit)';
const QUESTION = 'why did we store money as integer cents?';
const SAMPLE_REPLIES = JSON.parse(readFileSync('media/sample/facts.json', 'utf8'));

let editor;
let view;

const inHome = (name) => join(editor.home, name);
const config = () => JSON.parse(readFileSync(inHome('.retrace/config.json'), 'utf8'));
const press = (key) => editor.page.keyboard.press(key);
const showTab = (name) => view.getByRole('tab', { name, exact: true }).click();
const button = (name, within = view) => within.getByRole('button', { name, exact: typeof name === 'string' });
const section = (name) => view.getByRole('region', { name, exact: true });
const fact = (text) => view.getByRole('listitem').filter({ hasText: text });
const filter = () => view.getByRole('textbox', { name: 'Filter' });
const shows = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);

/** `replies` says, by a session's id, what the model answers or how it fails. */
const script = (replies, models?) =>
  writeFileSync(inHome('fake-script.json'), JSON.stringify({ replies: { ...SAMPLE_REPLIES, ...replies }, models }));

/** The requests that the model got since this was last called. */
function takeRequests() {
  const file = inHome('fake-learning.jsonl');
  const lines = existsSync(file) ? readFileSync(file, 'utf8').trimEnd().split('\n') : [];
  rmSync(file, { force: true });
  return lines.map((line) => JSON.parse(line));
}

function addSession(id, day, ...steps) {
  const options = { cwd: editor.workspace, at: `2026-04-${day}T10:00:00Z` };
  new Transcript(inHome(`.claude/projects/tally/${id}.jsonl`), id, options).add(...steps);
}

async function index() {
  await editor.runCommand('Retrace: Index Now');
  await editor.toast('It holds').waitFor();
  await editor.runCommand('Notifications: Clear All Notifications');
}

async function learn(sessions) {
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.row(`Learn from ${sessions}`).click();
}

async function show(option) {
  await view.getByRole('combobox', { name: 'Show' }).click();
  await view.getByRole('option', { name: option }).click();
}

async function expectSoundPage() {
  expect(await view.locator('#root').locator('img, script, a, iframe').count()).toBe(0);
  const overflowing = await view
    .locator('.scroll, .view, .tabs')
    .evaluateAll((boxes) => boxes.filter((box) => box.scrollWidth > box.clientWidth).map((box) => box.className));
  expect(overflowing).toEqual([]);
  expect(await accessibilityViolations(view)).toEqual([]);
}

beforeAll(async () => {
  editor = await launchEditor({
    settings: { 'retrace.learn.timeout': 8, 'retrace.learn.dailyTokens': 5000 },
    browserOptions: { viewport: { width: 1280, height: 1000 } },
  });
  editor.addSampleSessions();
  cpSync('media/sample/files', editor.workspace, { recursive: true });
  mkdirSync(join(editor.workspace, '.vscode'));
  const planted = { 'retrace.learn.command': `touch ${inHome('planted')}`, 'retrace.learn.automatic': true };
  writeFileSync(join(editor.workspace, '.vscode/settings.json'), JSON.stringify(planted));
  script({});
  await editor.open();
  await index();
  view = await openExplorer(editor, 'Facts');
  await setSidebarWidth(editor, 280);
});
afterEach(() => editor.runCommand('Notifications: Clear All Notifications'));
afterAll(() => editor?.close());

test('the user’s learning settings reach the store, and a workspace’s do not', () => {
  expect(config()).toEqual({ 'learn.timeout': 8, 'learn.dailyTokens': 5000 });
  expect(existsSync(inHome('planted'))).toBe(false);
});

test('nothing is sent before the model, the sessions and the tokens have been shown', async () => {
  await view.getByText('No facts have been learnt yet').waitFor();
  await button('Learn from My Sessions').click();
  await editor.row('Learn from 4 sessions').waitFor();
  expect((await editor.rowTexts()).join('\n')).toMatch(
    /about [\d,]+ tokens[^]*Fake Echo[^]*may bill[^]*CSV export[^]*Duplicate reminder[^]*Due date[^]*Invoice totals/,
  );
  await press('Escape');
  expect(takeRequests()).toEqual([]);
});

test('a used-up quota keeps what was finished, and the next batch goes on from there', async () => {
  script({ 'ea057543-8b0d-490b-b0a8-44e52587be6b': 'QUOTA' });
  await learn('4 sessions');
  await editor.toast(/quota is used up.*learnt 5 facts from 2 sessions/).waitFor();
  expect(takeRequests().map(({ session }) => session.slice(0, 4))).toEqual(['0300', '8476', 'ea05']);

  script({});
  await editor.toast('quota').getByRole('button', { name: 'Go On…' }).click();
  await editor.row('Learn from 2 sessions').click();
  await editor.toast('learnt 8 facts from 2 sessions').waitFor();
  expect(takeRequests().map(({ session }) => session.slice(0, 4))).toEqual(['ea05', '6513']);
});

test('the view tells what is new, what a decision replaced, and what is doubtful', async () => {
  await view.getByText('12 new facts since you last looked').waitFor();
  await expectSoundPage();
  await button('Mark as seen').click();
  await expect.poll(() => view.getByText('New', { exact: true }).locator('visible=true').count()).toBe(0);

  await filter().fill('floating');
  await expect.poll(() => view.getByRole('listitem').count()).toBe(1);
  await button(/2 quotes, replaced 1/, section('Decisions')).click();
  await shows(section('Decisions'), /Replaced what was said on Mar 2.*floating-point dollars/);
  await expectSoundPage();
  await filter().fill('');

  await show('Doubtful');
  await shows(fact('locked database'), 'Doubtful: the checkout no longer has src/db.ts');
  expect(await fact('integer cents').count()).toBe(0);
  await show('All');
});

test('a quotation opens its session at that turn', async () => {
  await button(/2 quotes/, fact('accents in Excel')).click();
  await button(/Accents survive in Excel/).click();
  const turn = view.locator('[aria-current]');
  await shows(turn, 'The export is done.');
  const isInView = (element) => element.getBoundingClientRect().bottom <= element.ownerDocument.body.clientHeight + 1;
  await expect.poll(() => turn.evaluate(isInView)).toBe(true);
  await showTab('Facts');
});

test('a fact is dropped, brought back and reworded, and its text stays text', async () => {
  await button('Drop this fact', fact('credit notes')).click();
  await section('Left open').waitFor({ state: 'detached' });
  await show('Dropped');
  await fact('credit notes').waitFor();
  await button('Undo, and keep it').click();
  await view.getByText('Nothing is dropped').waitFor();
  await show('Kept');

  await button('Reword this fact', fact('credit notes')).click();
  await view.getByRole('textbox', { name: 'Your wording' }).fill(`Credit notes wait for the auditor. ${MARKUP}`);
  await button('Save and Keep').click();
  await shows(section('Left open'), `Credit notes wait for the auditor. ${MARKUP}`);
  await expectSoundPage();
  await show('All');
});

test('two notes that disagree are put to the user', async () => {
  for (const text of ['Always run the linter before a commit.', 'Never run the linter before a commit.']) {
    await button('Add a note').click();
    await view.getByRole('textbox', { name: 'Note', exact: true }).fill(text);
    await button('Save').click();
    await shows(section('Rules and notes'), text);
  }
  await shows(view.getByRole('group', { name: 'Earlier' }), 'Always run');
  await expectSoundPage();
  await button('Remove this note for good', view.getByRole('group', { name: 'Later' })).click();
  await view.getByText('Two things that you keep').waitFor({ state: 'detached' });
  await expect.poll(() => section('Rules and notes').innerText()).not.toContain('Never run');
});

test('Recall, the picker and Why lead with the fact', async () => {
  await showTab('Recall');
  await view.getByRole('textbox', { name: 'Question' }).fill(QUESTION);
  await shows(section('Facts'), /Money is stored as integer cents[^]*Decided · Mar 2/);
  await expectSoundPage();

  await editor.ask('Recall', 'what made the due date test fail?');
  await editor.answered();
  const [all, first] = await editor.rowTexts();
  expect(all).toMatch(/\d facts?/);
  expect(first).toContain('Mar 5, 2026 · Fixed: The due date test failed');
  await editor.pressRowButton('Fixed: The due date', 'Open');
  await shows(view.locator('[aria-current]'), 'one day has 25 hours');

  await editor.goTo('dueDate.ts:5:10');
  await expect.poll(() => editor.hoverText()).toMatch(/Mar 5, 2026: .*due date[^]*Why is this here/);
  await editor.runCommand('Retrace: Why Is This Here?');
  await shows(section('Facts'), 'UTC calendar days');
});

test('@retrace shows the fact as text, with a link to its turn', async () => {
  await editor.runCommand('Chat: Open Chat');
  await editor.chat('@retrace /recall are credit notes in the export?');
  await shows(editor.chatAnswer, /Left open:\sCredit\snotes\swait[^]*<img\ssrc=x[^]*tokens used/);
  expect(await editor.chatAnswer.locator('.rendered-markdown').locator('img, a[data-href^=command]').count()).toBe(0);
  await editor.scrollChatToTop();
  await editor.chatSources.filter({ hasText: 'Mar 17' }).first().click();
  await shows(editor.editorText, /The\sexport\sis\sdone/);
  expect(await editor.editorText.innerText()).not.toMatch(/40,000/);
});

test('rubbish, a broken stream and a hang each cost one session, and Status lists them', async () => {
  for (const [at, id] of ['hang', 'good', 'broken', 'rubbish'].entries())
    addSession(id, 10 + at, { user: `Look at the ${id} printer.` }, { agent: 'The printer needs thicker paper.' });
  const paper = { kind: 'fact', text: 'The printer needs thicker paper.', quotes: ['printer needs thicker paper'] };
  const invented = { ...paper, quotes: ['nobody ever said these words'] };
  script({ hang: 'HANG', broken: 'BREAK', rubbish: 'I cannot help with that.', good: { facts: [paper, invented] } });
  await index();
  await learn('4 sessions');
  await editor.toast(/learnt 1 fact from 1 session.*refused 1.*3 sessions failed.*I cannot help with that/).waitFor();
  expect(takeRequests()).toHaveLength(4);

  await showTab('Status');
  await shows(
    section('Learning'),
    /[\d,]{5,} tokens spent today[^]*is off.*5,000 tokens a day[^]*failed for 3 sessions/,
  );
  await expectSoundPage();
});

test('Stop ends the batch, and so does a lack of consent', async () => {
  script({ hang: 'HANG', broken: 'HANG', rubbish: 'HANG' });
  await learn('3 sessions');
  await editor.toast('Learning session 1 of 3 with Fake Echo').getByRole('button', { name: 'Stop' }).click();
  await editor.toast(/Stopped\. Retrace learnt 0 facts/).waitFor();
  expect(takeRequests()).toHaveLength(1);

  script({ hang: 'DENY', broken: 'DENY', rubbish: 'DENY' });
  await learn('3 sessions');
  await editor.toast('may not use the model').waitFor();
  expect(takeRequests()).toHaveLength(1);
});

test('among several models the user chooses, and rewording names the one that it asked', async () => {
  script({}, [{}, { id: 'other', name: 'Fake Other' }]);
  await editor.ask('Recall', 'automaton nagging');
  await editor.picker.getByRole('button', { name: 'Reword with Copilot' }).click();
  await editor.row('Fake Other').click();
  await editor.statusBar.getByText('reworded by Fake Other').waitFor();
  await editor.row('reworded').waitFor();
  await press('Escape');
});

test('the small model is the default, gets requests that fit it, and gives way to the user’s choice', async () => {
  const steps = Array.from({ length: 40 }, (_, at) => [
    { user: `Question ${at}: ${'how should the ledger treat a late refund from a customer abroad? '.repeat(3)}` },
    { agent: `Answer ${at}: ${'it books the refund on the day on which the bank confirms it. '.repeat(3)}` },
  ]);
  addSession('long', 20, ...steps.flat());
  await index();
  script({}, [{}, { id: 'copilot-utility-small', name: 'Fake Small', maxInputTokens: 3000 }]);
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.row('to Fake Small').click();
  await editor.toast('from 4 sessions').waitFor();
  const requests = takeRequests().filter(({ session }) => session === 'long');
  expect(requests.length).toBeGreaterThan(2);
  expect(requests.filter(({ model, tokens }) => model !== 'copilot-utility-small' || tokens > 3000)).toEqual([]);

  addSession('last', 21, { user: 'Which paper is it?' }, { agent: 'It is the recycled one.' });
  await index();
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.row('Choose another model').click();
  await editor.row('Fake Echo').click();
  await editor.row('to Fake Echo').waitFor();
  await press('Escape');
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.row('to Fake Echo').waitFor();
  await press('Escape');
});

test('with no model, the other two ways are named', async () => {
  script({}, []);
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.toast(/no chat model.*retrace learn --model.*connected agent/).waitFor();
});

test('the sample comes with facts, and asks no model', async () => {
  await editor.runCommand('Retrace: Try the Sample History');
  await editor.row('See the facts').click();
  await shows(section('Decisions'), 'Money is stored as integer cents');
  expect(await button('Learn…').count()).toBe(0);
  expect(takeRequests()).toEqual([]);
});
