// Which project a session belongs to, and so which sessions an exclusion keeps out.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { repositoryOf } from '../../../extension/core/repositories';
import { jsonl } from '../../sources/fixtures';
import { rollout, rolloutPath } from '../../sources/logFixtures';
import { createWorld, type World } from '../../support/world';

function write(path: string, text: string) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
}

function checkout(world: World, name: string, remote: string) {
  write(join(world.root, name, '.git/config'), `[core]\n\tbare = false\n[remote "origin"]\n\turl = ${remote}\n`);
  return join(world.root, name);
}

/** A Codex session for each folder, with the remote that it states. Session N says `wordNx`. */
function sessionsIn(world: World, ...places: [cwd: string, remote?: string][]) {
  places.forEach(([cwd, remote], at) => {
    const header = rollout.header(at, { cwd, git: { repository_url: remote } });
    write(join(world.home, rolloutPath(at)), jsonl([header, rollout.user(`Say word${at}x`)]));
  });
}

async function projectSizes(world: World) {
  await world.run('ingest', { embed: false });
  return (await world.run('projects')).projects.map(({ sessions }) => sessions).sort();
}

const configure = (world: World, settings: object) => write(join(world.store, 'config.json'), JSON.stringify(settings));
const SHOP = 'git@github.com:acme/shop.git';

test.each([SHOP, 'https://bo:secret@GitHub.com/acme/shop/', 'ssh://git@ssh.github.com:443/acme/shop.git'])(
  '%s is one repository',
  (remote) => expect(repositoryOf(remote)).toBe('github.com/acme/shop'),
);

test.each<[string, [string, string?][], number[]]>([
  [
    'a removed worktree with the same remote',
    [
      ['/home/bo/shop', SHOP],
      ['/home/bo/.codex/worktrees/a1/shop', SHOP],
    ],
    [2],
  ],
  ['worktrees inside the checkout', [['/home/bo/shop'], ['/home/bo/shop/.claude/worktrees/fix']], [2]],
  ['worktrees beside it', [['/home/bo/shop'], ['/home/bo/shop.worktrees/fix']], [2]],
  [
    "an app's worktrees",
    [['/Users/bo/conductor/workspaces/shop/oslo'], ['/Users/bo/conductor/workspaces/shop/rome']],
    [2],
  ],
  ["WSL's spellings", [['/mnt/c/code/till'], ['c:\\Code\\Till']], [2]],
  ["Windows' spellings of WSL", [['/home/bo/till'], ['\\\\wsl.localhost\\Ubuntu\\home\\bo\\till']], [2]],
  [
    'two repositories of one name',
    [
      ['/home/bo/a/shop', SHOP],
      ['/home/bo/b/shop', 'git@github.com:other/shop.git'],
    ],
    [1, 1],
  ],
  ['a worktree that only shares a name', [['/home/bo/shop'], ['/home/bo/.codex/worktrees/a1/shop']], [1, 1]],
  [
    'two containers at one mount point',
    [
      ['/workspace', SHOP],
      ['/workspace', 'git@github.com:acme/till.git'],
    ],
    [1, 1],
  ],
  [
    "folders on OneDrive's Desktop",
    [
      ['C:\\Users\\bo\\OneDrive - Acme\\Desktop'],
      ['C:\\Users\\bo\\OneDrive - Acme\\Desktop\\a'],
      ['C:\\Users\\bo\\OneDrive - Acme\\Desktop\\b'],
    ],
    [1, 1, 1],
  ],
])('%s', async (_name, places, sizes) => {
  const world = createWorld();
  sessionsIn(world, ...places);
  expect(await projectSizes(world)).toEqual(sizes);
});

test('a checkout finds the sessions of its removed worktrees, and its remote is remembered once it is gone', async () => {
  const world = createWorld();
  const cwd = checkout(world, 'shop', SHOP);
  sessionsIn(world, ['/home/bo/.codex/worktrees/a1/shop', SHOP]);
  await world.run('ingest', { embed: false });
  expect((await world.run('search', { query: 'word0x' }, { cwd })).text).toContain('Say word0x');
  world.transcript('here', { cwd }).add({ user: 'Stated nowhere' });
  await world.run('ingest', { embed: false });
  rmSync(cwd, { recursive: true });
  expect(JSON.parse(world.cli(['projects', '--json']).stdout).data.projects).toMatchObject([
    { path: cwd, sessions: 2 },
  ]);
});

describe('an exclusion', () => {
  test.each<[string, string, [string, string?][]]>([
    [
      'a worktree that is read before its checkout',
      '/home/bo/shop',
      [
        ['/home/bo/.codex/worktrees/a1/shop', SHOP],
        ['/home/bo/shop', SHOP],
      ],
    ],
    ['a worktree that may be of it', '/home/bo/shop', [['/home/bo/shop'], ['/home/bo/.codex/worktrees/a1/shop']]],
    ["WSL's spelling", 'C:\\clients', [['/mnt/c/Clients/a'], ['c:\\clients\\b']]],
    ['the long spelling of a share', '\\\\nas\\clients', [['\\\\?\\UNC\\nas\\clients\\a'], ['//nas/clients/b']]],
  ])('reaches %s', async (_name, entry, places) => {
    const world = createWorld();
    configure(world, { 'projects.exclude': [entry] });
    sessionsIn(world, ...places, ['/home/bo/other']);
    expect(await projectSizes(world)).toEqual([1]);
    expect(
      world
        .storeBytes()
        .match(/word\dx/g)
        ?.toSorted()
        .at(0),
    ).toBe('word2x');
  });

  test('reaches another clone of a checkout in which no session ever ran', async () => {
    const world = createWorld();
    configure(world, { 'retrace.projects.exclude': [checkout(world, 'secret', SHOP)] });
    sessionsIn(world, ['/srv/elsewhere/shop', SHOP]);
    expect(await projectSizes(world)).toEqual([]);
    expect(world.storeBytes()).not.toContain('acme');
  });

  test('keeps out the turns that a session makes there, until it is lifted', async () => {
    const world = createWorld();
    configure(world, { 'projects.exclude': ['/clients'] });
    const moved = { type: 'user', cwd: '/clients/acme', message: { role: 'user', content: 'The ocelot deal' } };
    world.transcript('s').add({ user: 'Allowed' }, { record: moved }, { edit: '/clients/a.ts', from: 'a', to: 'lynx' });
    await world.run('ingest', { embed: false });
    expect(world.storeBytes()).toContain('Allowed');
    expect(world.storeBytes()).not.toMatch(/ocelot|lynx/);
    configure(world, {});
    await world.run('ingest', { embed: false });
    expect((await world.run('show', { id: 's' })).text).toMatch(/Allowed[^]*ocelot[^]*lynx/);
  });

  test('that is misspelt stops indexing, and one that matches nothing is reported', async () => {
    const world = createWorld();
    sessionsIn(world, ['/home/bo/shop']);
    configure(world, { 'project.excludes': ['/home/bo/shop'] });
    expect(await world.attempt('ingest', { embed: false })).toMatchObject({
      error: { code: 'invalid-config', message: expect.stringContaining('projects.exclude') },
    });
    configure(world, { 'projects.exclude': ['/home/bo/shpo'], budgte: 5 });
    const { problems } = await world.run('ingest', { embed: false });
    expect(problems.map(({ message }) => message).join()).toMatch(/budgte.*shpo.*matches no folder/);
  });
});
