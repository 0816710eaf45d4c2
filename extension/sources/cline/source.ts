import { inHomes } from '../finding/homes';
import { openCodeDatabase } from '../opencode/database';
import { eitherFormat, type Source } from '../source';
import { clineSessions } from './sessions';
import { taskFolders } from './taskFolders';

export const cline: Source = {
  id: 'cline',
  version: 1,
  ...eitherFormat(
    clineSessions,
    taskFolders({
      source: 'cline',
      extensionId: 'saoudrizwan.claude-dev',
      // A task folder that has been copied elsewhere counts as Cline's, so the forks are asked first.
      folder: /./,
      otherPlaces: (environment) => inHomes(environment, 'CLINE_DATA_DIR', '.cline/data', 'tasks'),
    }),
  ),
};

export const rooCode: Source = {
  id: 'roo-code',
  version: 1,
  ...taskFolders({
    source: 'roo-code',
    extensionId: 'rooveterinaryinc.roo-cline',
    folder: /\/rooveterinaryinc\.[^/]+\/tasks\//i,
  }),
};

export const kiloCode: Source = {
  id: 'kilo-code',
  version: 1,
  ...eitherFormat(
    taskFolders({ source: 'kilo-code', extensionId: 'kilocode.kilo-code', folder: /\/\.?kilocode[./].*tasks\//i }),
    openCodeDatabase('kilo-code', 'kilo'),
  ),
};
