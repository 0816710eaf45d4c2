import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { launchEditor } from './harness/editor.mjs';
import { accessibilityViolations, explorerIn, openExplorer, setSidebarWidth } from './harness/explorer.mjs';

const REMINDERS = 'what stops a duplicate reminder email going out twice?';
const BUDGET_STOPS = { 200: '2', 2000: '9', 4000: '11' };

let editor;
let view;
const button = (name, within = view) => within.getByRole('button', { name, exact: true });
const section = (name) => view.getByRole('region', { name, exact: true });
const question = () => view.getByRole('textbox', { name: 'Question' });
const preview = () => view.locator('.preview').textContent();
const passage = (text) => view.locator('.passage', { hasText: text });

async function press(name, within) {
  await within.hover();
  await button(name, within).click();
}

beforeAll(async () => {
  editor = await launchEditor();
  await editor.open();
  view = await openExplorer(editor);
  await setSidebarWidth(editor, 280);
});
afterAll(() => editor?.close());

test('an empty memory welcomes the user, who gets from there to a chain in the sample', async () => {
  await view.getByText('Nothing to remember yet').waitFor();
  expect(await accessibilityViolations(view)).toEqual([]);
  await button('Try the Sample History').click();
  await button('Duplicate reminder emails').click();
  await section('Chain').waitFor();
  await button('Leave').click();
  await view.getByText('Nothing to remember yet').waitFor();
});

test('it answers as the user types, with numbered steps, a branch and marked words', async () => {
  editor.addSampleSessions();
  await editor.runCommand('Retrace: Index Now');
  await editor.toast('It holds').waitFor();
  await question().pressSequentially(REMINDERS);
  await view.locator('.rail mark', { hasText: 'twice' }).waitFor();
  await view.locator('.answer[aria-busy=false]').waitFor();
  expect(await question().inputValue()).toBe(REMINDERS);
  const steps = await view.locator('.rail .passage').allInnerTexts();
  expect(steps[0]).toMatch(/^1[^]*Problem[^]*You[^]*10:21[^]*\d+ tok[^]*\d+%[^]*Some customers/);
  expect(steps.at(-1)).toContain('Fixed: two workers');
  expect(await view.locator('.on-branch .passage').innerText()).toContain('nothing stops a duplicate');
  expect(await view.locator('.view').evaluate((element) => element.scrollWidth - element.clientWidth)).toBe(0);
});

test('the gauge, the budget and the buttons leave four fifths of the view to the answer', async () => {
  await view.locator('.gauge-small').waitFor();
  const [summary, whole] = [await view.locator('.summary').boundingBox(), await view.locator('#root').boundingBox()];
  expect(summary.height).toBeLessThan(whole.height / 5);
});

test('Show more raises the budget, a related word joins the question, and only a click has it reworded', async () => {
  const used = async () => Number(/\d+/.exec((await view.locator('.budget-value').innerText()).replace(',', ''))![0]);
  await question().fill('overdue reminder');
  await view.locator('.answer[aria-busy=false]').waitFor();
  const sized = await used();
  await button('Show more').click();
  await expect.poll(used).toBeGreaterThan(sized);
  await button('runReminders').click();
  await expect.poll(() => question().inputValue()).toBe('overdue reminder runReminders');

  await question().fill('automaton nagging');
  await view.locator('.answer[aria-busy=false]').waitFor();
  expect(existsSync(join(editor.home, 'fake-rewording.txt'))).toBe(false);
  await button('Reword with Copilot').click();
  await view.getByText('Also asked: duplicate reminder emails · a race').waitFor();
  await passage('race between the workers').waitFor();
  await question().fill('FAIL reminder');
  await view.locator('.answer[aria-busy=false]').waitFor();
  await button('Reword with Copilot').click();
  await view.getByText('You have used up your quota.').waitFor();
  await question().fill(REMINDERS);
  await view.locator('.rail mark', { hasText: 'twice' }).waitFor();
});

test('Copy and Send to Chat deliver exactly the preview', async () => {
  await section('Preview').getByRole('button').click();
  const text = await preview();
  expect(text).toMatch(/^<retrace-memory>[^]+race between the workers[^]+<\/retrace-memory>$/);
  await button('Copy').click();
  await expect.poll(() => editor.clipboard()).toBe(text);
  await editor.page.evaluate(() => navigator.clipboard.writeText(''));
  await button('Send to Chat').click();
  await expect.poll(() => editor.chatInputText()).toBe(text);
  expect(await editor.chatRequests.count()).toBe(0);
});

test('the budget bar has a segment for each passage, which leads to it, and the keys go on from there', async () => {
  await view.getByRole('slider').fill(BUDGET_STOPS[2000]);
  await section('Also relevant').waitFor();
  await view.locator('.answer[aria-busy=false]').waitFor();
  const segments = view.getByRole('toolbar').getByRole('button');
  const shown = await view.locator('.passage').count();
  await segments.last().click();
  expect(await view.locator('.passage').count()).toBe(await segments.count());
  expect(shown).toBeLessThan(await segments.count());
  await segments.first().hover();
  await expect.poll(() => view.locator('.passage.linked').innerText()).toContain('Some customers');
  await segments.first().press('Enter');
  for (const key of ['ArrowDown', 'Enter', 'Tab', 'Enter']) await editor.page.keyboard.press(key);
  await view.locator('.on-branch .markdown code', { hasText: 'runReminders' }).waitFor();
  expect(await view.locator('.on-branch .reasons').innerText()).toMatch(/Ranked #\d+ by words/);
});

test('excluding a step repacks, and it can be put back', async () => {
  await press('Exclude', passage('race between the workers'));
  await expect.poll(preview).not.toContain('race between');
  await section('Dropped').getByRole('button').click();
  await section('Dropped').getByText('Excluded by you').waitFor();
  await button('Put back', section('Dropped')).click();
  await expect.poll(preview).toContain('race between');
});

test('a small budget drops passages, and raising it to fit brings one in, pinned', async () => {
  await view.getByRole('slider').fill(BUDGET_STOPS[200]);
  await section('Dropped').getByText('No room left').waitFor();
  const dropped = section('Dropped').getByRole('listitem').first();
  const start = (await dropped.locator('p').innerText()).slice(0, 40);
  const flatPreview = async () => (await preview()).replace(/\s+/g, ' ');
  expect(await flatPreview()).not.toContain(start);
  await button('Raise the budget to fit', dropped).click();
  await expect.poll(flatPreview).toContain(start);
  expect(await view.getByRole('img', { name: 'Pinned' }).count()).toBe(1);
});

test.each(['Light Modern', 'Dark High Contrast', 'Dark Modern'])('axe finds no violation in %s', async (theme) => {
  await editor.setTheme(theme);
  await view.locator(`body[data-vscode-theme-name$="${theme}"]`).waitFor();
  expect(await accessibilityViolations(view)).toEqual([]);
});

test('the question, the budget and the pins survive hiding the view and reloading the window', async () => {
  const text = await preview();
  await editor.activityBarIcon('Search').click();
  await editor.activityBarIcon('Retrace').click();
  await expect.poll(preview).toBe(text);
  await editor.reload();
  await expect.poll(preview).toBe(text);
  expect(await question().inputValue()).toBe(REMINDERS);
});

test('another chain, another mode and a filter each change the answer', async () => {
  await button('Reset').click();
  await question().fill('second worker');
  await view.getByRole('slider').fill(BUDGET_STOPS[4000]);
  await view.locator('.rail mark', { hasText: 'second' }).waitFor();
  await view.locator('.answer[aria-busy=false]').waitFor();
  const best = await preview();
  await view.getByRole('button', { name: 'Chain B' }).click();
  await expect.poll(preview).not.toBe(best);
  await view.getByRole('radio', { name: 'Search' }).click();
  await section('Passages').waitFor();
  await button('Scope and filters').click();
  await view.getByRole('textbox', { name: 'To', exact: true }).fill('2020-01-01');
  await view.getByText('Nothing found').waitFor();
  await view.getByRole('textbox', { name: 'To', exact: true }).fill('whenever');
  await expect.poll(() => view.getByRole('alert').innerText()).toContain('whenever');
  expect(await accessibilityViolations(view)).toEqual([]);
  await button('Clear filters').click();
  await button('Scope and filters').click();
});

test('a new turn appears with no refresh, and the gauge follows the live session', async () => {
  await question().fill('quokka');
  await view.locator('.answer[aria-busy=false]').waitFor();
  editor.addExchange('live', 'Name the release.', 'The release is named Quokka.', 101_990);
  await passage('named Quokka').waitFor();
  await section('Context').getByRole('button').click();
  await expect
    .poll(() => view.locator('.gauge-readings').innerText())
    .toMatch(/Live session\s+Normal\s+59\.9%\s+After pasting\s+Soft warning\s+60\.\d%/);
});

describe('transcript text stays text', () => {
  const HOSTILE = {
    'a script': ['<script>document.title = "run"</script>', '<script>document.title'],
    'an event handler': ['<img src=x onerror="document.title = 1">', '<img src=x onerror='],
    'a remote image': ['![pixel](https://images.invalid/pixel.png)', '![pixel](https://images.invalid/pixel.png)'],
    'a command link': ['[log](command:retrace.showLog)', 'log (command:retrace.showLog)'],
    'a path': ['src/__tests__/a.ts and __init__', 'src/__tests__/a.ts and __init__'],
    'a javascript link': ['[here](javascript:document.title=1)', 'here (javascript:document.title=1)'],
  };

  beforeAll(async () => {
    const sources = Object.values(HOSTILE).map(([source]) => source);
    editor.addExchange('hostile', `Show ${sources[1]}`, ['The wombat page says:', ...sources].join('\n\n'));
    await question().fill('wombat page');
    await passage('wombat page says').locator('.snippet').click();
  });

  test.each(Object.entries(HOSTILE))('%s', async (_kind, [, shown]) => {
    expect(await passage('wombat page says').locator('.markdown').innerText()).toContain(shown);
    expect(await view.locator('#root').locator('script, img, a, [onerror]').count()).toBe(0);
  });

  test('and the policy would stop a script without the nonce', async () => {
    const title = await view.locator('body').evaluate((body) => {
      body.append(Object.assign(document.createElement('script'), { textContent: 'document.title = "run"' }));
      return document.title;
    });
    expect(title).toBe('Retrace');
  });
});

test('when the engine is killed, the view says so and goes on answering', async () => {
  process.kill(editor.enginePids().at(-1), 'SIGKILL');
  await view.getByText('The engine restarted.').waitFor();
  await question().fill('integer cents');
  await expect.poll(preview).toContain('Sums of integers');
});

test('in an editor tab, the preview stands beside the chain', async () => {
  await editor.runCommand('View: Toggle Secondary Side Bar Visibility');
  await editor.sidebar.getByRole('button', { name: 'Open Memory Explorer in Editor' }).click();
  view = explorerIn(editor, 'editor');
  await question().fill(REMINDERS);
  const [chain, text] = [await section('Chain').boundingBox(), await section('Preview').boundingBox()];
  expect(text.x).toBeGreaterThanOrEqual(chain.x + chain.width);
  await press('Open the whole turn', passage('race between the workers'));
  await expect.poll(() => editor.editorText.innerText()).toMatch(/lock\sfile/);
});
