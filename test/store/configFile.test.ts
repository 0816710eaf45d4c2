import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ConfigFile } from '../../extension/store/configFile';
import { isIncognitoIn } from '../../extension/store/incognitoSetting';
import { createWorld } from '../support/world';

function storeWith(content: string | Buffer) {
  const world = createWorld();
  const file = join(world.store, 'config.json');
  mkdirSync(world.store);
  writeFileSync(file, content);
  const say = (id: string, user: string) => world.transcript(id, { at: Date.now() - 10_000 }).add({ user });
  return { world, file, say };
}

const COMMENTED = `// Mine
{
  "budget": 900, // enough
  /* clients */
  "projects": {
    "exclude": [
      "~/acme", // under contract
      "http://not-a-comment",
    ],
  },
}
`;

test('comments and trailing commas are read, and stay where they were when a setting changes', async () => {
  const { world, file } = storeWith(COMMENTED);
  expect(world.cli(['incognito', 'on']).status).toBe(0);
  expect(isIncognitoIn(world.store)).toBe(true);
  const { config } = await world.run('configure', { set: { budget: 5, 'projects.exclude': ['~/acme', '~/beta'] } });
  expect(config).toMatchObject({ budget: 5, incognito: true, 'projects.exclude': ['~/acme', '~/beta'] });
  expect(readFileSync(file, 'utf8')).toBe(
    COMMENTED.replace('900', '5')
      .replace('http://not-a-comment', '~/beta')
      .replace(/}\n$/, '  "incognito": true,\n}\n'),
  );
});

test.each([
  ['{ // on\n "retrace": { "incognito": true, }, }', true],
  ['{ "budget": 1 "incognito": true }', true],
  ['{ // "incognito": true\n}', false],
  ['// nothing yet', false],
])('the quick check reads %j as %s', (text, isOn) => {
  expect(isIncognitoIn(storeWith(text).world.store)).toBe(isOn);
});

test('any change gives the values asked for, loses no comment, and leaves plain JSON plain', () => {
  const { file } = storeWith('');
  const properties = [
    '"budget" _ : _ 7',
    '"retrace.budget": 8',
    '"retrace": { _ "incognito": false _ }',
    '"projects.exclude": _ [ _ "a" _ , _ "b" _ ]',
    '"projects": { "exclude": [ _ ] }',
    '"later.release": { _ "x": 1 }',
  ];
  const settings = fc.record(
    { budget: fc.nat(), incognito: fc.boolean(), 'projects.exclude': fc.array(fc.constantFrom('a', 'b', '// "c"')) },
    { requiredKeys: [] },
  );
  const gaps = fc.infiniteStream(fc.constantFrom('', '\n  ', '\r\n', '// note\n', '/* note */'));
  const unsets = fc.subarray(['budget', 'projects.exclude']);
  fc.assert(
    fc.property(
      fc.shuffledSubarray(properties),
      gaps,
      fc.boolean(),
      settings,
      unsets,
      (stated, gap, isPlain, set, unset) => {
        const comma = isPlain || stated.length === 0 ? '' : ',';
        const before = `_{_${stated.join('_,_')}_${comma}_}_`.replace(/_/g, () =>
          isPlain ? gap.next().value.replace(/\/.*/, '') : gap.next().value,
        );
        writeFileSync(file, before);
        const expected = { ...new ConfigFile(file).read(), ...set };
        for (const key of unset) expected[key] = key === 'budget' ? 4000 : [];
        const after = new ConfigFile(file).changed(set, unset)?.text ?? before;
        writeFileSync(file, after);
        expect(new ConfigFile(file).read()).toEqual(expected);
        expect(after.match(/note/g)).toEqual(before.match(/note/g));
        if (isPlain) expect(JSON.parse(after)).toBeTypeOf('object');
      },
    ),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  ['a missing comma', '{\n"budget": 1\n"ranking.mmr": true }', '1\n', '1,\n', 'comma expected on line 3'],
  ['no end', '{ "incognito": false, "budget": 1', ': 1', ': 1}', 'close brace expected'],
  ['a wrong value', '{ "budget": "many" }', '"many"', '1', 'budget'],
  ['a misspelt key', '{ "project.exclude": [] }', 'project.', 'projects.', 'If you meant'],
  ['a code page', '{ "projects.exclude": ["café"] }', 'é', 'e', 'saved as UTF-8'],
])(
  'with %s in the file, incognito goes on, and is still on once that is corrected',
  async (_, text, wrong, right, fault) => {
    const { world, file, say } = storeWith(Buffer.from(text, 'latin1'));
    expect(world.cli(['incognito', 'on'])).toMatchObject({ status: 0, stderr: expect.stringContaining(fault) });
    expect(isIncognitoIn(world.store)).toBe(true);
    say('secret', 'The zeppelin is a surprise');
    writeFileSync(file, readFileSync(file, 'latin1').replace(wrong, right));
    expect((await world.run('incognito')).incognito).toBe(true);
    await world.run('incognito', { state: 'off' });
    await world.run('ingest', { embed: false });
    expect(world.storeBytes()).not.toContain('zeppelin');
  },
);

test('a file that cannot hold the setting is left alone, and nothing is remembered until it is corrected', async () => {
  const { world, file, say } = storeWith('["budget"]');
  world.transcript('earlier').add({ user: 'The walrus is public' });
  const refusal = { code: 'invalid-config', message: expect.stringMatching(/an object.*turn it on again/) };
  expect(await world.attempt('incognito', { state: 'on' })).toMatchObject({ error: refusal });
  expect(readFileSync(file, 'utf8')).toBe('["budget"]');
  say('secret', 'The zeppelin is a surprise');
  await new Promise((resolve) => setTimeout(resolve, 50));
  writeFileSync(file, '{}');
  await world.run('ingest', { embed: false });
  expect(world.storeBytes()).toContain('walrus');
  expect(world.storeBytes()).not.toContain('zeppelin');
});
