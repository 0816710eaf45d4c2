import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { countTokens } from 'gpt-tokenizer/encoding/o200k_base';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { FLAKY_CHECKOUT, Transcript } from '../support/world';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, openExplorer } from './harness/explorer.mjs';

let editor;
let live;

const press = (key) => editor.page.keyboard.press(key);

async function answer(prompt, text) {
  await editor.picker.getByText(prompt).waitFor();
  await editor.pickerInput.fill(text);
  await press('Enter');
}

beforeAll(async () => {
  editor = await launchEditor();
  writeFileSync(join(editor.workspace, 'rates.json'), '{ "vat": 19 "reduced": 7 }');
  // The editor's model of this name has a window of 100,000 tokens, of which 85,000 are usable.
  const options = { cwd: editor.workspace, at: Date.now() - 300_000, model: 'echo' };
  live = new Transcript(join(editor.home, '.claude/projects/tally/live.jsonl'), 'live', options).add(
    { user: 'The tax table does not load.' },
    { run: 'npm run lint', output: 'rates.json:1:13 error: Expected comma', failed: true },
    { edit: join(editor.workspace, 'rates.json'), from: '19 "', to: '19, "' },
    { run: 'npm run lint', output: 'No problems.' },
    ...FLAKY_CHECKOUT,
    { agent: 'Ready for more.', promptTokens: 17_000 },
  );
  await editor.open();
  await editor.statusBar.getByText('Context: normal, 20% used').waitFor();
});
afterEach(() => press('Escape'));
afterAll(() => editor?.close());

test('a note on a file reaches a new chat every time, and the live session once', async () => {
  await editor.chooseFromContextMenu(editor.explorerFile('rates.json'), 'Add Note About File…');
  await answer('know about rates.json', 'Finance owns these rates.');
  await editor.row('high').click();
  await editor.statusBar.getByText('saved the note').waitFor();

  await editor.runCommand('Retrace: Brief');
  await editor.row(/live session.*normal, 20% used · 1 note/).waitFor();
  await press('ArrowDown');
  expect(await editor.copyWithEnter()).toContain('[HIGH] rates.json: Finance owns these rates.');

  await editor.runCommand('Retrace: Brief');
  expect(await editor.row(/live session.*tokens/).innerText()).not.toContain('note');
  const text = await editor.copyWithEnter();
  expect(text).toContain('Finance owns');
  await editor.statusBar.getByText(`briefing of ${countTokens(text)} tokens (normal, 0% used)`).waitFor();
});

test('wrap-up offers once a handoff, with the notes that the old session was sent', async () => {
  live.add({ agent: 'Still going.', promptTokens: 75_000 });
  await editor.statusBar.getByText('Context: wrap-up, 88% used').waitFor();
  await editor.toast('running out of context').getByRole('button', { name: 'Copy Handoff' }).click();
  await expect.poll(() => editor.clipboard()).toMatch(/Finance owns[^]*# Prior reasoning[^]*isCouponValid/);

  live.add({ agent: 'Nearly full.', promptTokens: 82_000 });
  await editor.statusBar.getByText('Context: emergency, 96% used').waitFor();
  await editor.page.waitForTimeout(300);
  expect(await editor.toast('running out of context').count()).toBe(0);
});

test('a quick fix finds the solution, which can be marked wrong and is still found', async () => {
  await editor.explorerFile('rates.json').click();
  await editor.chooseQuickFix('Have I Seen This Error?');
  await editor.pressRowButton('50% confidence', 'Mark as Wrong');
  await editor.statusBar.getByText('marked the solution as wrong').waitFor();
  await editor.runCommand('Retrace: Have I Seen This Error?');
  await editor.row('30% confidence').waitFor();
  expect(await editor.copyWithEnter()).toMatch(/Expected comma\nSolution: .*rates\.json/);
});

test('an unknown error falls back to Recall', async () => {
  await editor.editorText.getByText('reduced').dblclick();
  await editor.runCommand('Retrace: Have I Seen This Error?');
  await editor.pickerTitle.getByText('Recall in tally').waitFor();
  expect(await editor.pickerInput.inputValue()).toBe('reduced');
});

test('a selection becomes a note, which a briefing for another role shows in a document', async () => {
  await editor.editorText.getByText('reduced').dblclick();
  await editor.runCommand('Retrace: Add Note from Selection…');
  await answer('point of the selection', 'Books use this key:');
  await editor.row('medium').click();
  await editor.statusBar.getByText('saved the note').waitFor();
  await editor.runCommand('Retrace: Brief');
  await editor.row('Role: developer').click();
  await editor.row('qa_expert').click();
  await editor.row(/new chat.*tokens/).waitFor();
  await editor.pressRowButton('For a new chat', 'Open');
  await expect
    .poll(() => editor.editorText.innerText())
    .toMatch(/for\sqa_expert[^]*rates\.json:\sBooks\suse\sthis\skey:\sreduced/);
});

test('a pinned passage is listed and can be removed, and an edited note is counted by Forget', async () => {
  await editor.ask('Predict', 'checkout test fails around midnight');
  await editor.answered();
  await editor.pressRowButton('The coupon expiry compares', 'Pin as a Note');
  await editor.statusBar.getByText('pinned the passage').waitFor();
  await editor.runCommand('Retrace: Notes');
  await editor.pressRowButton('The coupon expiry compares', 'Remove…');
  await editor.dialog.getByRole('button', { name: 'Remove' }).click();
  await editor.statusBar.getByText('removed the note').waitFor();

  await editor.runCommand('Retrace: Notes');
  await editor.row('Finance owns').waitFor();
  expect(await editor.rowTexts()).toHaveLength(2);
  await press('Enter');
  await editor.row(/^\s*Text/).click();
  await answer('What should later chats know?', 'The walrus owns these rates.');
  await editor.statusBar.getByText('saved the note').waitFor();

  await editor.runCommand('Retrace: Forget…');
  await editor.row('certain words').click();
  await answer('Passages that hold', 'walrus');
  await editor.row('Note: The walrus').click();
  await editor.dialog.getByText('Forget 1 note?').waitFor();
});

test('in a folder with no sessions, a note belongs to that folder unless it is meant for every project', async () => {
  const folder = join(editor.home, 'fresh');
  mkdirSync(folder);
  await editor.open({ folder });
  await editor.runCommand('Retrace: Add Note…');
  await answer('What should later chats know?', 'From the palette.');
  await editor.row('medium').click();
  await editor.statusBar.getByText('saved the note').waitFor();

  const view = await openExplorer(editor, 'Facts');
  const notes = () => view.getByRole('region', { name: 'Rules and notes' }).innerText();
  const choose = async (label, option) => {
    await view.getByRole('combobox', { name: label }).click();
    await view.getByRole('option', { name: option }).click();
  };
  const add = async (text, owner?) => {
    await view.getByRole('button', { name: 'Add a note' }).click();
    await view.getByRole('textbox', { name: 'Note', exact: true }).fill(text);
    if (owner) await choose('Belongs to', owner);
    expect(await accessibilityViolations(view)).toEqual([]);
    await view.getByRole('button', { name: 'Save' }).click();
    await expect.poll(notes).toContain(text);
  };
  await add('From the sidebar.');
  expect(await notes()).toContain('From the palette.');
  expect(await notes()).not.toContain('walrus');
  await choose('Project', 'All projects');
  await add('From the view of all.');
  await add('For everyone.', 'Every project');

  await choose('Project', 'tally');
  await view.getByRole('tab', { name: 'Briefing' }).click();
  const preview = () => view.getByRole('group', { name: 'Text of the briefing' }).innerText();
  await expect.poll(preview).not.toContain('From the');
  expect(await preview()).toMatch(/walrus/);
  expect(await preview()).toContain('For everyone.');
});
