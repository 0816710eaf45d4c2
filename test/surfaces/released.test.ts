// test/fixtures/interface-v1.txt is what `publicInterfaceOf` gives for commit 3a9930b. It is never made again.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { publicInterfaceOf } from '../support/publicInterface';

test('every command, setting, flag, field, tool and route of the first release is still there', async () => {
  const released = readFileSync('test/fixtures/interface-v1.txt', 'utf8').trimEnd().split('\n');
  const present = new Set(await publicInterfaceOf(process.cwd()));
  expect(released.filter((line) => !present.has(line))).toEqual([]);
});
