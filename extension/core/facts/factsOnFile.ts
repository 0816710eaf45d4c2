import { termsOf } from '../indexing/terms';
import type { Knowledge } from './knowledge';
import { identifiersIn } from './names';
import { slotsWith } from './matching';

const MOST_FACTS = 3;
const LEAST_SHARED_TERMS = 2;

interface Place {
  isFile: (project: string, path: string) => boolean;
  /** The lines that are asked about. */
  code: string;
  /** The turns that the story of those lines tells of. */
  story: { sessionId: string; turnKey: string }[];
}

/** The present facts that bear on lines of a file: they quote its story, or are about the file and speak of the lines. */
export function factsOnFile(knowledge: Knowledge, { isFile, code, story }: Place, fileName: string): number[] {
  const { index } = knowledge.facts;
  const [terms, names] = [new Set(termsOf(code)), identifiersIn(code)];
  const sessions = new Set(story.map(({ sessionId }) => sessionId.split('/')[0]));
  const candidates = new Set([
    ...slotsWith(index.postings, termsOf(fileName).at(-1) ?? ''),
    ...knowledge.heads.filter((slot) => sessions.has(index.sessionIds[index.session[slot]])),
  ]);
  const scored = [...candidates].flatMap((slot) => {
    const session = knowledge.sessionAt(slot);
    if (!session) return [];
    const { files, text, quotes, sessionId } = knowledge.facts.rowAt(slot);
    const isAbout = files.some((file) => isFile(session.project, file));
    const isQuoted = quotes.some(({ turnKey }) =>
      story.some((turn) => turn.sessionId === sessionId && turn.turnKey === turnKey),
    );
    const isNamed = names.some((name) => text.includes(name));
    const shared = new Set(termsOf(text).filter((term) => terms.has(term))).size;
    const isOfStory = sessions.has(sessionId) && shared >= LEAST_SHARED_TERMS;
    const bears = isAbout ? isQuoted || isNamed || isOfStory : isQuoted && (files.length === 0 || isNamed);
    return bears
      ? {
          head: knowledge.presentOf(knowledge.head[slot]),
          score: 4 * Number(isQuoted) + 2 * Number(isNamed) + Math.min(2, shared / 2),
        }
      : [];
  });
  const heads = scored.sort((a, b) => b.score - a.score || b.head - a.head).map(({ head }) => head);
  return [...new Set(heads)].filter((head) => !knowledge.has(head, 'dropped')).slice(0, MOST_FACTS);
}
