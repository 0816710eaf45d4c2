// Writes the settings of extension/core/config.ts and the tools of extension/engine/tools/definitions.ts into package.json.
import { join } from 'node:path';
import { configurationOf } from './lib/configuration.mjs';
import { readJson, writeIfChanged } from './lib/files.mjs';
import { languageModelToolsOf } from './lib/languageModelTools.mjs';
import { loadSource } from './lib/loadSource.mjs';
import { ROOT } from './lib/paths.mjs';

const { SETTINGS } = await loadSource('extension/core/config.ts');
const toolTable = await loadSource('extension/engine/tools/definitions.ts');

const manifestFile = join(ROOT, 'package.json');
const manifest = readJson(manifestFile);
manifest.contributes.configuration = configurationOf(SETTINGS);
manifest.contributes.languageModelTools = languageModelToolsOf(toolTable);
writeIfChanged(manifestFile, `${JSON.stringify(manifest, null, 2)}\n`);
