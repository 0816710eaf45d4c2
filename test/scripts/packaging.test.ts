import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { keepOnly, writeIfChanged } from '../../scripts/lib/files.mjs';
import { packagedReadme } from '../../scripts/lib/readme.mjs';
import { nativeBinaries, TARGETS } from '../../scripts/lib/runtime.mjs';

test('each platform that onnxruntime-node ships is a target', () => {
  const binaries = 'node_modules/onnxruntime-node/bin/napi-v6';
  const shipped = readdirSync(binaries).flatMap((os) => readdirSync(join(binaries, os)).map((cpu) => `${os}-${cpu}`));
  expect(TARGETS.filter((target) => nativeBinaries(target).length > 0)).toEqual(shipped);
});

test('a build removes what an earlier one left, but not what another is writing', () => {
  const folder = mkdtempSync(join(tmpdir(), 'retrace-dist-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [current] = ['new.js', 'old.js', 'new.js.1.tmp'].map((name) => writeIfChanged(join(folder, 'view', name), ''));
  keepOnly(folder, [current]);
  expect(readdirSync(join(folder, 'view'))).toEqual(['new.js', 'new.js.1.tmp']);
});

test('the packaged README has no picture or link that VS Code would show as broken', () => {
  const text =
    '![View](media/a.png)\n\n<img src="media/b.png">\nSee [Sources](docs/s.md), [up](#top), [web](https://a.test).';
  expect(packagedReadme(text)).toBe('See Sources, [up](#top), [web](https://a.test).');
  expect(packagedReadme(text, 'https://b.test/main')).toBe(text.replace(/media\/|docs\//g, 'https://b.test/main/$&'));
});
