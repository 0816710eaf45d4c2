import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { EngineClient } from '../../../../extension/surfaces/vscode/child/engineClient';
import { createWorld, DIST, FLAKY_CHECKOUT, QUEUE_CHOICE } from '../../../support/world';

async function twoProjects() {
  const world = createWorld();
  const project = join(world.root, "Ann's shop");
  mkdirSync(project);
  world.transcript('checkout', { cwd: project }).add(...FLAKY_CHECKOUT);
  world.transcript('queue', { cwd: '/projects/mailer' }).add(...QUEUE_CHOICE);
  await world.run('ingest');
  return { world, project };
}

test('the editor gives a model the open project alone, until a setting widens that', async () => {
  const { world, project } = await twoProjects();
  const client = new EngineClient({ storeDir: world.env.RETRACE_HOME, assetsDir: DIST });
  onTestFinished(() => client.close());
  const seenFrom = async (folder?: string) => {
    const request = { tool: 'sessions', input: { allProjects: true }, origin: { folder, isSample: false } };
    const byTool = JSON.parse((await client.callTool(request)).text);
    const direct: any = await client.run('sessions', request.input, request);
    const [ids, directIds] = [byTool, direct].map(
      ({ data, error }) => error?.code ?? data.sessions.map(({ id }) => id).sort(),
    );
    expect(directIds).toEqual(ids);
    return ids;
  };
  expect(await seenFrom(project)).toEqual(['checkout']);
  expect(await seenFrom(undefined)).toEqual([]);
  await client.run('configure', { set: { 'tools.allProjects': true } });
  expect(await seenFrom(project)).toEqual(['checkout', 'queue']);
  await client.run('configure', { set: { incognito: true } });
  expect(await seenFrom(project)).toBe('incognito');
});
