// Which of a project's kept facts a team is given, and in what words.
import { describeFacts, type FactItem } from '../../core/facts/factItem';
import { FACT_KINDS } from '../../core/records/fact';
import { sanitizeText } from '../../core/redaction/sanitize';
import { shortIdOf } from '../../core/sessions/shortId';
import { accountIn, privatePartOf, withRelativePaths, type PrivateWords } from '../../core/team/privacy';
import { teamLineOf } from '../../core/team/teamLine';
import type { Sharing, TeamLine } from '../../core/team/updatePart';
import type { Store } from '../../store/store';
import type { Engine } from '../engine';
import { overruledIn } from '../facts/kept';
import { factSourceOf } from '../facts/factSource';
import type { Inventory } from '../inventory/inventory';
import { checkoutAround } from '../scope/projectRoots';
import { ownNames } from './identity';

export interface LeftOut {
  id: string;
  subject: string;
  reason: string;
}

type Chosen = Omit<Sharing, 'writer'> & { leftOut: LeftOut[] };

/** `project` is absent once all of it has been forgotten. */
export function chooseShared(
  engine: Engine,
  inventory: Inventory,
  store: Store,
  { project, checkout }: { project?: string; checkout?: string },
): Chosen {
  const { homeDir } = engine.environment;
  // This throws for damaged facts, which would otherwise look forgotten and lose their lines.
  store.factIndex.current();
  const source = factSourceOf(inventory, store, checkout, homeDir);
  if (!source) return { wanted: [], restingIds: new Set(), otherIds: new Set(), leftOut: [] };
  const { knowledge } = source;
  const idsOf = (head: number): string[] => knowledge.membersOf(head).map((slot) => knowledge.facts.index.ids[slot]);
  const isOfProject = (head: number): boolean => knowledge.sessionAt(head)?.project === project;
  const heads = knowledge.heads.filter((head) => isOfProject(head) && knowledge.has(head, 'kept'));
  const facts = describeFacts(source, heads).map((fact, at) => ({ ...fact, factIds: idsOf(heads[at]) }));
  const roots = [project, checkout].filter((root) => root !== undefined);
  const sessions = [...inventory.sessions.values()];
  const folders = sessions.flatMap((session) => (session.project === project && session.cwd) || []);
  const words: PrivateWords = {
    homeDir,
    names: [
      ...ownNames(homeDir, checkout && checkoutAround(checkout, homeDir)),
      ...new Set([...roots, ...folders].flatMap((folder) => accountIn(folder) ?? [])),
    ],
    sessionIds: new Set(sessions.flatMap(({ id }) => [id, shortIdOf(id)])),
  };
  const overruled = overruledIn(inventory, store, project);
  const wanted: TeamLine[] = [];
  const leftOut: LeftOut[] = [];
  for (const fact of facts.sort(inReadingOrder)) {
    const { id, subject, factIds } = fact;
    const text = withRelativePaths(sanitizeText(fact.text, engine.config()['redaction.mode']), roots);
    const privatePart = privatePartOf(text, words);
    const reason = overruled.has(id)
      ? 'A later one that you keep contradicts it.'
      : (doubtOf(fact) ?? (privatePart && `It holds ${privatePart}. Reword it to share it.`));
    if (reason) leftOut.push({ id, subject, reason });
    else wanted.push({ factIds, line: teamLineOf(fact, text) });
  }
  return {
    wanted,
    leftOut,
    restingIds: new Set(facts.flatMap(({ factIds }) => factIds)),
    otherIds: new Set(knowledge.heads.filter((head) => !isOfProject(head)).flatMap(idsOf)),
  };
}

function doubtOf({ status, gone, otherBranch }: FactItem): string | undefined {
  if (status === 'replaced') return 'A later fact has replaced it.';
  if (gone) return `The checkout no longer has ${gone.join(', ')}.`;
  return otherBranch && `It holds on the branch ${otherBranch}, and not here.`;
}

/** Rules first. It is the same on every machine, whatever its language. */
function inReadingOrder(a: FactItem, b: FactItem): number {
  const keyOf = ({ kind, subject, id }: FactItem): string =>
    `${kind === 'rule' ? 0 : FACT_KINDS.indexOf(kind) + 1} ${subject.toLowerCase()} ${id}`;
  return keyOf(a) < keyOf(b) ? -1 : 1;
}
