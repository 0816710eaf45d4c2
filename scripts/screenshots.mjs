// Draws media/icon.png from its SVG, and the README's screenshots from the sample history in real VS Code.
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchEditor } from '../test/e2e/harness/editor.mjs';
import { openExplorer, setSidebarWidth } from '../test/e2e/harness/explorer.mjs';
import { setup } from '../test/e2e/harness/prepare.mjs';
import { ROOT } from './lib/paths.mjs';

const media = (name) => join(ROOT, 'media', name);

setup();
const editor = await launchEditor({
  settings: { 'workbench.colorTheme': 'Dark Modern' },
  browserOptions: { viewport: { width: 1000, height: 1000 }, deviceScaleFactor: 2 },
});
try {
  const { page } = editor;
  await page.setContent(`<body style="margin: 0">${readFileSync(media('icon.svg'), 'utf8')}`);
  await page.screenshot({
    path: media('icon.png'),
    clip: { x: 0, y: 0, width: 256, height: 256 },
    scale: 'css',
    omitBackground: true,
  });

  editor.addSampleSessions();
  cpSync(media('sample/files'), editor.workspace, { recursive: true });
  // A fact whose file is missing would be shown as doubtful.
  writeFileSync(join(editor.workspace, 'src/db.ts'), "db.pragma('busy_timeout = 5000');\n");
  await editor.open();
  await editor.runCommand('Retrace: Index Now');
  await editor.toast('It holds').waitFor();
  writeFileSync(join(editor.home, 'fake-script.json'), `{"replies": ${readFileSync(media('sample/facts.json'))}}`);
  await editor.runCommand('Retrace: Learn from My Sessions');
  await editor.row('Learn from 4 sessions').click();
  await editor.toast('Retrace learnt').waitFor();
  await editor.ask('Recall', 'why did we store money as integer cents?');
  await editor.answered();
  await page.mouse.move(0, 0);
  await editor.picker.screenshot({ path: media('screenshots/palette.png') });
  await page.keyboard.press('Escape');
  await editor.runCommand('Notifications: Clear All Notifications');

  // A live session just short of the second zone gives the gauge something to tell.
  editor.addExchange('live', 'Add a VAT column to the PDF.', 'The PDF now has a VAT column.', 101_850);
  await page.setViewportSize({ width: 1000, height: 1000 });
  const view = await openExplorer(editor);
  await setSidebarWidth(editor, 440);
  await view.getByRole('textbox', { name: 'Question' }).fill('what made the due date test fail?');
  await view.getByRole('button', { name: /^Context/ }).waitFor();
  await view.getByRole('region', { name: 'Facts' }).waitFor();
  for (const theme of ['Light', 'Dark']) {
    await editor.setTheme(`${theme} Modern`);
    await view.locator(`body.vscode-${theme.toLowerCase()}`).waitFor();
    await view.getByRole('tab', { name: 'Recall' }).click();
    await page.mouse.move(900, 0);
    await page.waitForTimeout(500);
    await editor.sidebar.screenshot({ path: media(`screenshots/explorer-${theme.toLowerCase()}.png`) });
  }

  await page.setViewportSize({ width: 1200, height: 700 });
  await editor.goTo('dueDate.ts:5:10');
  await editor.runCommand('Retrace: Why Is This Here?');
  await view.getByText('Claude Code wrote').waitFor();
  await editor.runCommand('Notifications: Clear All Notifications');
  await editor.goTo('dueDate.ts:5:10');
  await page.mouse.move(900, 600);
  while (!(await editor.hoverText()).includes('Why is this here?'));
  await page.screenshot({ path: media('screenshots/why.png'), scale: 'css' });

  await page.setViewportSize({ width: 1000, height: 1000 });
  await view.getByRole('tab', { name: 'Facts' }).click();
  await view.getByRole('button', { name: /replaced 1/ }).click();
  await page.waitForTimeout(500);
  await editor.sidebar.screenshot({ path: media('screenshots/facts.png') });
} finally {
  await editor.close();
}
