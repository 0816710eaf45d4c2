import { expect, onTestFinished, test, vi } from 'vitest';
import type { Embedder } from '../../../extension/embedding/embedder';
import { Engine } from '../../../extension/engine/engine';
import { runOperation } from '../../../extension/engine/operations/runOperation';
import { createWorld, DIST } from '../../support/world';

test("the open project's talk comes first, equal text once, and the depths of an output never", async () => {
  const world = createWorld();
  const listing = Array.from({ length: 200 }, (_, at) => `module ${at} was built without a warning`).join('\n');
  const work = (name: string) => [
    { user: `Please rebuild the ${name} from nothing.` },
    { run: `make ${name}`, output: `${listing}\nfinished the ${name}` },
    { agent: 'Everything has been rebuilt, and there were no warnings at all.' },
  ];
  world.transcript('older', { cwd: world.root, at: '2026-01-05' }).add(...work('parser'));
  world.transcript('newer', { cwd: '/projects/mailer', at: '2026-05-05' }).add(...work('mailer'));
  const engine = new Engine({
    storeDir: world.store,
    assetsDir: DIST,
    onlyPaths: [world.home],
    openFolder: world.root,
  });
  onTestFinished(() => engine.close());
  const embed = vi.spyOn((await engine.embedder()) as Embedder, 'embed');
  const totals = new Set();
  engine.subscribe(
    (event) => event.type === 'progress' && event.progress.phase === 'embedding' && totals.add(event.progress.total),
  );
  await runOperation(engine, 'ingest', {});

  expect(embed.mock.calls.map(([text]) => /rebuild the \w+|^Everything|make \w+/.exec(text)?.[0] ?? text)).toEqual([
    'Everything',
    'rebuild the parser',
    'rebuild the mailer',
    'make parser',
    'make mailer',
  ]);
  expect([...totals]).toEqual([6]);
  expect((await world.run('search', { query: 'finished', project: 'mailer' })).text).toContain('finished the mailer');
});
