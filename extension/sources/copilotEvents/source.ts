import { basename, dirname, join } from 'node:path';
import type { SessionFacts } from '../../core/sessions/session';
import type { Source } from '../source';
import { inHomes } from '../finding/homes';
import { readAppendLog } from '../appendLog';
import { readCompanion } from '../files/textFile';
import { asString, parseJson } from '../../core/json';
import { contentHash } from '../turns/keys';
import { CLI_TOOLS } from './cliTools';
import { EventParser, startsEventLog } from './parser';

const SOURCE = 'copilot-cli';

export const copilotCli: Source = {
  id: SOURCE,
  version: 2,
  places: (environment) => inHomes(environment, 'COPILOT_HOME', '.copilot', 'session-state'),
  skipsFolder: (path) => /\/session-state\/[^/]+\/[^/]+$/.test(path),
  recognisesPath: (path) => /\/session-state\/([^/]+\/events|[0-9a-f-]{36})\.jsonl$/.test(path),
  recognisesHead: startsEventLog,
  read: (file, from) =>
    readAppendLog(file.path, from, (context) => new EventParser(file, context, factsOfPath(file.path), CLI_TOOLS)),
};

function factsOfPath(path: string): SessionFacts {
  if (basename(path) !== 'events.jsonl') return { id: `events-${contentHash(path)}`, source: SOURCE };
  const workspace = readCompanion(join(dirname(path), 'workspace.yaml')) ?? '';
  const title = yamlLine(workspace, 'name') ?? yamlLine(workspace, 'summary');
  return { id: basename(dirname(path)), source: SOURCE, title };
}

/** A top-level value on one line. One that spans lines is only the first prompt again. */
function yamlLine(yaml: string, name: string): string | undefined {
  const value = new RegExp(`^${name}: ([^|>].*)$`, 'm').exec(yaml)?.[1].trim();
  if (value?.startsWith('"')) return asString(parseJson(value));
  return asString(value?.startsWith("'") ? value.slice(1, -1).replaceAll("''", "'") : value);
}
