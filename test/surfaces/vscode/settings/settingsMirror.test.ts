import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copySettingsToSample } from '../../../../extension/surfaces/vscode/settings/sampleSettings';
import { SettingsMirror } from '../../../../extension/surfaces/vscode/settings/settingsMirror';
import { createWorld } from '../../../support/world';
import { createProfile } from './editorSettings';

const STRICT = { 'projects.exclude': ['~/client'], 'redaction.mode': 'both', incognito: true };

function setUp() {
  const world = createWorld();
  const file = join(world.store, 'config.json');
  const openWindow = async (profile) => {
    const mirror = new SettingsMirror({ run: world.attempt }, profile);
    expect(await mirror.sync()).toBeUndefined();
    return mirror;
  };
  return { world, file, openWindow, stored: () => JSON.parse(readFileSync(file, 'utf8')) };
}

test('a second profile loosens nothing, adds its own exclusions, and shows the values in force', async () => {
  const { openWindow, stored } = setUp();
  const [first, empty] = [createProfile({ ...STRICT, budget: 900 }), createProfile()];
  const firstWindow = await openWindow(first);
  await openWindow(empty);
  expect(stored()).toEqual({ ...STRICT, budget: 900 });
  expect(empty.values).toEqual(STRICT);

  await openWindow(
    createProfile({ 'projects.exclude': ['~/own'], 'redaction.mode': 'pattern_only', incognito: false }),
  );
  await firstWindow.sync();
  expect(stored()).toEqual({ ...STRICT, 'projects.exclude': ['~/client', '~/own'], budget: 900 });
  expect(first.values).toEqual(stored());
});

test('settings that are gone when a window opens come back', async () => {
  const { openWindow, stored } = setUp();
  const profile = createProfile({ ...STRICT });
  await openWindow(profile);
  for (const key of Object.keys(STRICT)) delete profile.values[key];
  await openWindow(profile);
  expect([stored(), profile.values]).toEqual([STRICT, STRICT]);
});

test("the user's change in an open window holds, and a profile that was closed does not undo it", async () => {
  const { openWindow, stored } = setUp();
  const [open, closed] = [createProfile({ ...STRICT }), createProfile()];
  const window = await openWindow(open);
  await openWindow(closed);
  for (const key of Object.keys(STRICT)) delete open.values[key];
  await window.sync();
  await openWindow(closed);
  expect(stored()).toEqual({ 'projects.exclude': [], 'redaction.mode': 'pattern_only', incognito: false });
  expect(closed.values).toEqual({});
});

test('the command line is shown, and a new store takes what the editor has', async () => {
  const { world, file, openWindow, stored } = setUp();
  const profile = createProfile({ 'projects.exclude': ['~/client'] });
  const window = await openWindow(profile);
  world.cli(['incognito', 'on']);
  await window.sync();
  expect([profile.values.incognito, window.inForce?.incognito]).toEqual([true, true]);
  world.cli(['incognito', 'off']);
  await window.sync();
  expect(profile.values).toEqual({ 'projects.exclude': ['~/client'] });
  rmSync(file);
  await openWindow(profile);
  expect(stored()).toEqual({ 'projects.exclude': ['~/client'] });
});

test('settings that cannot be written to loosen nothing', async () => {
  const { world, openWindow, stored } = setUp();
  await world.run('configure', { set: STRICT });
  const profile = { ...createProfile(), write: async () => undefined };
  const window = await openWindow(profile);
  profile.values['projects.exclude'] = ['~/own'];
  await window.sync();
  await openWindow(profile);
  expect(stored()).toEqual({ ...STRICT, 'projects.exclude': ['~/client', '~/own'] });
});

test('any other setting leaves config.json when it is reset, and two open profiles do not fight over it', async () => {
  const { world, file, openWindow, stored } = setUp();
  const [first, second] = [createProfile(), createProfile({ budget: 500 })];
  const firstWindow = await openWindow(first);
  expect(existsSync(file)).toBe(false);
  await world.run('configure', { set: { 'hooks.prompt': false } });
  first.values.budget = 900;
  await firstWindow.sync();
  delete first.values.budget;
  await firstWindow.sync();
  expect(stored()).toEqual({ 'hooks.prompt': false });
  const secondWindow = await openWindow(second);
  first.values.budget = 900;
  await firstWindow.sync();
  await secondWindow.sync();
  expect(stored().budget).toBe(900);
});

test('a wrong value is told, and holds up no other setting', async () => {
  const { openWindow, stored } = setUp();
  const profile = createProfile();
  const window = await openWindow(profile);
  Object.assign(profile.values, { budget: -1, 'redaction.mode': 'misspelt', incognito: true });
  expect(await window.sync()).toMatchObject({ code: 'invalid-config' });
  expect([stored(), profile.values['redaction.mode']]).toEqual([{ incognito: true }, 'misspelt']);
  Object.assign(profile.values, { budget: 900, 'redaction.mode': 'both' });
  expect(await window.sync()).toBeUndefined();
  expect(stored()).toEqual(profile.values);
});

test('turning the incognito setting on reaches a store whose other settings are wrong', async () => {
  const { file, openWindow, stored } = setUp();
  const profile = createProfile({ budget: 900 });
  const window = await openWindow(profile);
  writeFileSync(file, '{ "budget": "many" }');
  profile.values.incognito = true;
  expect(await window.sync()).toMatchObject({ code: 'invalid-config' });
  expect(stored()).toEqual({ budget: 'many', incognito: true });
});

test('the user’s command for learning reaches their own store, and never the sample’s', async () => {
  const learning = { 'learn.command': 'my-model', 'learn.automatic': true };
  const [own, sample] = [setUp(), setUp()];
  await own.openWindow(createProfile({ ...learning }));
  expect(own.stored()).toEqual(learning);
  await copySettingsToSample({ run: sample.world.attempt }, createProfile({ ...learning, budget: 900 }));
  expect(sample.stored()).toEqual({ budget: 900 });
});
