import { progressOf } from '../../core/briefing/standing';
import type { Standing } from '../../core/briefing/wording';
import type { SessionInfo } from '../../core/sessions/sessionInfo';
import type { Store } from '../../store/store';
import type { Inventory } from '../inventory/inventory';
import { memoBySession } from '../inventory/sessionMemo';
import { filesTouchedBy } from '../operations/fileHistory';

const progressIn = memoBySession(progressOf);

export function standingOf(inventory: Inventory, store: Store, session: SessionInfo): Standing {
  const edited = inventory
    .familyOf(session)
    .flatMap((member) => filesTouchedBy(inventory, store, member))
    .filter(({ edits }) => edits > 0)
    .sort((a, b) => b.lastAtMs - a.lastAtMs);
  const { endedAtMs, branch } = session;
  return {
    ...progressIn(inventory, store, session),
    endedAtMs,
    branch,
    changedFiles: [...new Set(edited.map(({ path }) => path))],
  };
}
