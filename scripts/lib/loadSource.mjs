import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { writeIfChanged } from './files.mjs';
import { BUILD, ROOT } from './paths.mjs';

/** Imports a TypeScript file of the source into a script. */
export async function loadSource(source) {
  const { outputFiles } = await build({
    entryPoints: [join(ROOT, source)],
    bundle: true,
    format: 'esm',
    packages: 'external',
    write: false,
  });
  return import(
    pathToFileURL(writeIfChanged(join(BUILD, `${basename(source, '.ts')}.mjs`), outputFiles[0].contents)).href
  );
}
