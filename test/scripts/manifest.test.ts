import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SETTINGS } from '../../extension/core/config';
import * as toolTable from '../../extension/engine/tools/definitions';
import manifest from '../../package.json';
import { configurationOf } from '../../scripts/lib/configuration.mjs';
import { languageModelToolsOf } from '../../scripts/lib/languageModelTools.mjs';

const { configuration, commands, menus } = manifest.contributes;

test('the settings are those that `npm run manifest` writes', () => {
  expect(configuration).toEqual(configurationOf(SETTINGS));
});

test.each(configuration.flatMap(({ properties }) => Object.entries(properties)))(
  '%s is described, and no workspace can set it',
  (name, setting) => {
    const place = name.startsWith('retrace.learn.') ? { scope: 'application', ignoreSync: true } : { scope: 'machine' };
    expect(setting).toMatchObject({ ...place, markdownDescription: expect.stringMatching(/\w/) });
  },
);

test('the tools are those that `npm run manifest` writes, and point only to each other', () => {
  const tools = manifest.contributes.languageModelTools;
  expect(tools).toEqual(languageModelToolsOf(toolTable));
  const pointedTo = tools.flatMap(({ modelDescription }) => modelDescription.match(/retrace_\w+/g) ?? []);
  expect(pointedTo).toContain('retrace_recall');
  expect(tools.map(({ name }) => name)).toEqual(expect.arrayContaining(pointedTo));
});

test('menus name only contributed commands', () => {
  const named = Object.values(menus)
    .flat()
    .map(({ command }) => command);
  expect(commands.map(({ command }) => command)).toEqual(expect.arrayContaining(named));
});

test('no proposed API is asked for', () => {
  expect(manifest).not.toHaveProperty('enabledApiProposals');
});

test('the notices cover the model, onnxruntime and bundled packages, and not the build tools', () => {
  const notices = readFileSync('dist/THIRD-PARTY-NOTICES.txt', 'utf8');
  for (const name of ['all-MiniLM-L6-v2', 'onnxruntime-node', 'sql.js', 'birpc', 'zod', 'react', '@vscode/codicons'])
    expect(notices).toContain(`\n${name} `);
  expect(notices).not.toContain('\neslint ');
});
