// What `why`, and the look at the working tree, cost on the long project. Its files are made up of what its edits added.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { linesMarked } from '../../../extension/core/origins/lineKeys';
import { pathInProject } from '../../../extension/core/sessions/touchedFiles';
import { Engine } from '../../../extension/engine/engine';
import { turnsOf } from '../../../extension/engine/inventory/lookup';
import { isAnswerable, mean, squeeze } from '../recall/scoring';
import { openSet } from '../recall/sets';
import { DIST } from './history';
import { median, ms, printRow, run, timed, timeEach } from './measuring';

const LINES = 2000;

export async function measureWhy() {
  const { engine: absent, questions } = await openSet('long');
  const queries = questions.filter(isAnswerable).map(({ question }) => squeeze(question));
  const [storeDir, tree] = ['why-store', 'why-tree'].map((name) => join(process.env.HOME!, name));
  const files = new Map<string, string[]>();
  await absent.read((inventory, store) => {
    for (const session of inventory.sessions.values())
      for (const { kind, files: [file] = [], output = '' } of turnsOf(inventory, store, session)) {
        const path = kind === 'edit' && file ? pathInProject(session, file) : '/';
        if (!path.startsWith('/')) files.set(path, [...(files.get(path) ?? []), ...linesMarked(output, '+')]);
      }
  });
  const [[largest, lines]] = [...files].sort((a, b) => b[1].length - a[1].length);
  files.set(
    largest,
    Array.from({ length: LINES }, (_, at) => lines[at % lines.length]),
  );
  for (const [path, text] of files) {
    mkdirSync(dirname(join(tree, path)), { recursive: true });
    writeFileSync(join(tree, path), text.join('\n'));
  }
  cpSync(absent.storeDir, storeDir, { recursive: true });
  const present = new Engine({ storeDir, assetsDir: DIST });
  await run(present, 'merge', { from: questions[0].project!, into: tree });

  const times: number[][] = [[], []];
  for (const query of [...queries, ...queries])
    for (const [at, engine] of [absent, present].entries())
      times[at].push(await timed(() => run(engine, 'recall', { query, allProjects: true })));
  const [without, withTree] = times.map((all) => mean(all.slice(queries.length)));
  printRow(
    'Warm `recall` that checks its edits against the working tree',
    ms(withTree),
    withTree / without,
    ' × unchecked',
  );

  const search = median(await timeEach(queries, (query) => run(present, 'search', { query, allProjects: true })));
  const asked = queries.map((_, at) => `${join(tree, largest)}:${1 + ((at * 181) % LINES)}`);
  const why = median(await timeEach(asked, (file) => run(present, 'why', { file })));
  printRow('Warm `why` for a line of a 2,000-line file, without git', ms(why), why / search, ' × `search`');
  await Promise.all([absent.close(), present.close()]);
}
