import { mkdirSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { PlaceWatcher } from '../../../extension/sources/finding/watchPlaces';
import { PATIENTLY, turnsOf } from '../../store/support';
import { createWorld, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../support/world';

/** As on macOS, where a watch may say nothing of a file that is held open. A test speaks for it. */
const listeners = vi.hoisted(() => new Map<string, (event: string, name: string) => void>());
vi.mock('node:fs', async (original) => ({
  ...(await original<object>()),
  watch: (folder, _options, listener) => (listeners.set(folder, listener), { on() {}, close() {} }),
}));

test('a transcript that grows without a word from the system is read all the same', async () => {
  const world = createWorld();
  const transcript = world.transcript('one').add(...QUEUE_CHOICE);
  const controller = new AbortController();
  const watch = world.attempt('watch', { embed: false }, { signal: controller.signal });
  await expect.poll(() => turnsOf(world), PATIENTLY).toHaveLength(2);
  transcript.add({ user: 'And the retries?' });
  await expect.poll(() => turnsOf(world), PATIENTLY).toHaveLength(3);
  controller.abort();
  await watch;
});

test("a watch of the editor's whole storage passes over other extensions' files", () => {
  const storage = join(createWorld().home, 'workspaceStorage');
  mkdirSync(storage);
  const onChange = vi.fn();
  new PlaceWatcher(onChange).follow([{ path: storage, source: 'copilot-chat' }]);
  listeners.get(storage)!('change', join('abc', 'some.extension', 'deep', 'state.json'));
  expect(onChange).not.toHaveBeenCalled();
  listeners.get(storage)!('change', join('abc', 'chatSessions', 'chat.jsonl'));
  expect(onChange).toHaveBeenCalledOnce();
});

test('on macOS, a folder is one project in whatever case it was typed or stored', async () => {
  const world = createWorld();
  const [typed, real] = ['shop', 'Shop'].map((name) => join(world.root, name));
  world.transcript('one', { cwd: typed }).add(...QUEUE_CHOICE);
  world.transcript('two', { cwd: real }).add(...FLAKY_CHECKOUT);
  await world.run('ingest', { embed: false });
  vi.spyOn(process, 'platform', 'get').mockReturnValue('darwin');
  vi.spyOn(realpathSync, 'native').mockImplementation((path) => String(path).replace(typed, real));
  onTestFinished(() => void vi.restoreAllMocks());
  const { sessions } = await world.run('sessions', { project: typed }, { confinement: {} });
  expect(sessions.map(({ project }) => project)).toEqual([real, real]);
});
