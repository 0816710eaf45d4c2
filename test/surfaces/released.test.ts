// test/fixtures/interface-v1.txt is what `publicInterfaceOf` gives for commit 3a9930b, and interface-v2.txt what
// commit 7709ee7 added to that. Neither is ever made again.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { publicInterfaceOf } from '../support/publicInterface';

test('every command, setting, flag, field, tool and route of both releases is still there', async () => {
  const released = ['v1', 'v2'].flatMap((name) =>
    readFileSync(`test/fixtures/interface-${name}.txt`, 'utf8').trimEnd().split('\n'),
  );
  const present = new Set(await publicInterfaceOf(process.cwd()));
  expect(released.filter((line) => !present.has(line))).toEqual([]);
});
