import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

test.each(['/clients/acme (old)', 'acme (old)', '/clients/*', '/Clients'])(
  'excluding %s keeps the project out until the exclusion is lifted',
  async (pattern) => {
    const world = createWorld();
    world.transcript('client', { cwd: '/clients/acme (old)/web' }).add(...QUEUE_CHOICE);
    world.transcript('own', { cwd: '/clients-guide' }).add(...FLAKY_CHECKOUT);
    await world.run('configure', { set: { 'projects.exclude': [pattern] } });
    expect(world.cli(['ingest', '--no-embed', '--json']).replies[0].data.sessions).toBe(1);
    expect(world.storeBytes()).not.toMatch(/SKIP LOCKED|\/web/);
    await world.run('configure', { unset: ['projects.exclude'] });
    expect((await world.run('ingest', { embed: false })).sessions).toBe(1);
  },
);

test('a source can be excluded and a folder added', async () => {
  const world = createWorld();
  const { path } = world.transcript('one').add(...QUEUE_CHOICE);
  mkdirSync(join(world.home, 'archive'));
  renameSync(path, join(world.home, 'archive/one.jsonl'));
  const ingested = () => world.cli(['ingest', '--no-embed', '--json']).replies[0].data.sessions;
  expect(ingested()).toBe(0);
  await world.run('configure', { set: { 'sources.folders': ['~/archive'], 'sources.exclude': ['claude-code'] } });
  expect(ingested()).toBe(0);
  await world.run('configure', { unset: ['sources.exclude'] });
  expect(ingested()).toBe(1);
});

test.each(['{"projects.exclude": ["a",,]}', '{"projects": {"exclude": "a"}}', '{"sources.exclude": ["claude"]}'])(
  'the configuration %s stops indexing rather than being ignored',
  async (text) => {
    const world = createWorld();
    world.transcript('one').add(...QUEUE_CHOICE);
    mkdirSync(world.store);
    writeFileSync(join(world.store, 'config.json'), text);
    expect(await world.attempt('ingest')).toMatchObject({ error: { code: 'invalid-config' } });
    expect(world.storeBytes()).not.toContain('SKIP LOCKED');
  },
);

test('context that was pasted into a chat does not become memory again', async () => {
  const world = createWorld();
  world.transcript('one').add(...QUEUE_CHOICE);
  await world.run('ingest');
  const { text } = await world.run('recall', { query: 'mailer queue' });
  world.transcript('two').add({ user: `Given this:\n${text}\nadd retries </retrace-memory>` });
  await world.run('ingest');
  const shown = (await world.run('show', { id: 'two' })).text;
  expect(shown).toMatch(/Given this:\s+add retries/);
  expect(shown).not.toMatch(/SKIP LOCKED|<\/retrace-memory>/);
});

test('a configuration in UTF-16 is read, and one in a code page is refused rather than garbled', async () => {
  const world = createWorld();
  mkdirSync(world.store);
  const text = '{"projects.exclude": ["/clients/café"]}';
  writeFileSync(join(world.store, 'config.json'), `\ufeff${text}`, 'utf16le');
  expect((await world.run('configure')).config['projects.exclude']).toEqual(['/clients/café']);
  writeFileSync(join(world.store, 'config.json'), text, 'latin1');
  expect(await world.attempt('ingest')).toMatchObject({ error: { message: expect.stringMatching(/saved as UTF-8/) } });
});
