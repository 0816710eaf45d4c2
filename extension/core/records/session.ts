import { tombstoneOf } from '../forgetting/tombstones';
import { FACTS } from '../sessions/exportFormat';
import type { SessionFacts } from '../sessions/session';
import { cleanText } from '../text/cleanText';
import type { RecordKind } from './recordKind';

/** What a transcript states of a session, apart from its turns. */
export const session: RecordKind<SessionFacts> = {
  noun: 'session',
  schema: FACTS,
  travels: 'sync',
  keyOf: (id) => tombstoneOf.session(id),
  placeOf: ({ cwd, hostFolder, repository }) => ({
    projects: [cwd, hostFolder].flatMap((path) => (path === undefined ? [] : { path, repository })),
    files: [],
  }),
  timeOf: () => undefined,
  withText(facts, change) {
    const changed = (text: string | undefined): string | undefined => (text ? change(text) : undefined);
    return {
      ...facts,
      cwd: facts.cwd && cleanText(facts.cwd),
      hostFolder: facts.hostFolder && cleanText(facts.hostFolder),
      repository: changed(facts.repository),
      title: changed(facts.title),
      branch: changed(facts.branch),
      agentType: changed(facts.agentType),
    };
  },
  quotesOf: () => [],
};
