import { RetraceError } from '../../core/envelope';
import { spellingOf } from '../../core/projects';
import type { Engine } from '../engine';
import { isAgent, type Caller } from '../scope/caller';
import { repositoryAt } from '../scope/checkouts';
import { projectRootOf } from '../scope/projectRoots';

/**
 * The one check on all that leaves for an agent or a model. It throws in incognito, and for a caller who works in an
 * excluded project. Otherwise it gives a view of the engine that holds nothing excluded.
 */
export async function viewFor(engine: Engine, caller: Caller): Promise<Engine> {
  const { confinement, cwd } = caller;
  if (!confinement) return engine;
  if (isAgent(caller)) {
    const config = engine.config();
    if (config.incognito)
      throw new RetraceError(
        'incognito',
        'Incognito is on, so Retrace gives nothing until the user turns it off. Go on without it.',
      );
    const folders = [cwd, confinement.project].filter(
      (folder) => folder !== undefined && spellingOf(folder) === 'path',
    );
    if (config['projects.exclude'].length > 0 && (await isAnyExcluded(engine, folders)))
      throw new RetraceError('excluded', 'The user keeps this project out of Retrace. Go on without it.');
  }
  return engine.whole.within(confinement);
}

function isAnyExcluded(engine: Engine, folders: (string | undefined)[]): Promise<boolean> {
  return engine.whole.read((_inventory, store) =>
    folders.some((cwd) => {
      const root = projectRootOf(cwd, engine.environment.homeDir);
      const repository = root.repository ?? repositoryAt(root.path);
      return engine.whole.exclusionsOf(store).hasSession({ source: '', cwd, repository }, root);
    }),
  );
}
