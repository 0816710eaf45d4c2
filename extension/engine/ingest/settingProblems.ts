import type { Problem } from '../../core/sessions/transcript';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';

/** Settings that do nothing, which the user would otherwise rely on. */
export function settingProblemsOf(engine: Engine, store: Store): Problem[] {
  const exclusions = engine.exclusionsOf(store);
  const messages = [
    ...engine.configFile
      .unknownKeys()
      .map((key) => `No setting is named ${key}, so it is ignored. Correct or remove it.`),
    ...exclusions
      .unmatchedEntries()
      .map(
        (entry) =>
          `projects.exclude has "${entry}", which matches no folder and no transcript so far. Check its spelling.`,
      ),
  ];
  return messages.map((message) => ({ file: store.layout.config, message }));
}
