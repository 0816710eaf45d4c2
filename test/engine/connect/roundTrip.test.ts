import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { find } from '../../../extension/engine/connect/entries';
import { launchOf } from '../../../extension/engine/connect/launcher';
import { planAdding, planRemoving } from '../../../extension/engine/connect/placing';
import { opened, settingsOf } from '../../../extension/engine/connect/settingsFiles';
import { listAt, valueAt } from '../../../extension/engine/connect/settingsFormats';
import { setupsOf } from '../../../extension/engine/connect/setups';
import { createWorld } from '../../support/world';
import { anyJson, anyToml } from './anySettings';

const THEIRS = { hooks: [{ type: 'command', command: 'added --lean' }] };

function setUp(homeDir: string) {
  const machine = { launch: launchOf(join(homeDir, '.retrace'), homeDir), homeDir, hookBins: [] };
  const setups = setupsOf({ homeDir, variables: {}, platform: process.platform, editorUserDirs: [] }, machine);
  return Object.values(setups).flatMap(({ placements }) => placements.filter((placement) => 'entries' in placement));
}

/** A comment at the top, a setting, and a hook after each of ours. */
function changedByUser(file: string, text: string, entries) {
  const { format, mark, body } = opened(file, text);
  const isToml = file.endsWith('.toml');
  let changed = isToml ? `# added\nadded = 1\n${body}` : `// added\n${format.add(body, [], 'added', 1)}`;
  for (const { path } of entries.filter(({ kind }) => kind === 'hook'))
    changed = format.add(changed, path, undefined, THEIRS);
  return mark + changed;
}

test.each(setUp('/home').map(({ file }, at) => [file.slice('/home/'.length), at] as const))(
  "any %s comes back byte for byte, and keeps the user's changes in between",
  (name, at) => {
    const { home } = createWorld();
    const file = join(home, name);
    mkdirSync(dirname(file), { recursive: true });
    const holding = (text: string) => {
      writeFileSync(file, text);
      return setUp(home)[at];
    };
    const property = fc.property(name.endsWith('.toml') ? anyToml : anyJson, (original) => {
      const placement = holding(original);
      const wanted = placement.entries.filter(({ isElsewhere }) => !isElsewhere);
      const { to: connected = '', before } = planAdding(placement, undefined);
      expect(wanted.filter((entry) => find(settingsOf(file, connected), entry).length === 0)).toEqual([]);
      expect(planAdding(holding(connected), before).to).toBe(connected);
      expect(planRemoving(placement, before).to).toBe(original);

      const changed = changedByUser(file, connected, wanted);
      expect(planAdding(holding(changed), before).to).toBe(changed);
      const left = planRemoving(placement, before).to ?? '';
      const [was, is] = [settingsOf(file, original), settingsOf(file, left)];
      const comments = (text: string) =>
        text.match(/(?:\/\/|\/\*|#) (?:note|added|mine|why|none|about|the|inline)/g) ?? [];
      expect(comments(left)).toEqual(comments(changed));
      const hooks = wanted
        .filter(({ kind }) => kind === 'hook')
        .map(({ path }) => [path[1], [...listAt(was, path), THEIRS]]);
      expect(is).toEqual({
        ...(original.trim() ? was : placement.blank),
        added: 1,
        ...(hooks.length > 0 && { hooks: { ...(valueAt(was, ['hooks']) as object), ...Object.fromEntries(hooks) } }),
      });
    });
    fc.assert(property, { seed: 21, numRuns: name.endsWith('.toml') ? 60 : 25 });
  },
);
