import { commonRemainder } from '../forgetting/purge';
import { tombstoneOf } from '../forgetting/tombstones';
import { TURN } from '../sessions/exportFormat';
import { CUT_NOTICE, type Turn } from '../sessions/session';
import type { ReadTurn } from '../sessions/transcript';
import type { RecordKind } from './recordKind';

/** Its id is that of its session. */
export const turn: RecordKind<ReadTurn> & Required<Pick<RecordKind<ReadTurn>, 'merge'>> = {
  noun: 'turn',
  schema: TURN,
  travels: 'sync',
  keyOf: tombstoneOf.turn,
  placeOf: ({ folder, files = [] }) => ({ projects: folder ? [{ path: folder }] : [], files }),
  timeOf: ({ timeMs }) => timeMs,
  withText(value, change) {
    const changed = { ...value, text: change(value.text) };
    if (value.output !== undefined) changed.output = change(value.output) || undefined;
    if (value.diffRest) changed.diffRest = changedRest(value, change);
    if (value.tool) changed.tool = change(value.tool);
    if (value.model) changed.model = change(value.model);
    if (value.folder) changed.folder = change(value.folder);
    if (value.files) changed.files = value.files.map((file) => change(file));
    return changed;
  },
  quotesOf: () => [],
  // No version may undo another's cut.
  merge: (kept, other) => [other.isPartlyForgotten ? commonRemainder(other, kept) : kept],
};

/** Together with the start of its diff, which may be what shows a line of it to be a secret. A failed edit keeps none. */
function changedRest({ output = '', diffRest = '' }: Turn, change: (text: string) => string): string | undefined {
  if (!CUT_NOTICE.test(output)) return undefined;
  const head = output.slice(0, output.search(CUT_NOTICE));
  const [alone, together] = [change(head), change(head + diffRest)];
  return together.startsWith(alone) ? together.slice(alone.length) : undefined;
}
