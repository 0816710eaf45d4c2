import { memo, useMemo, type ReactNode } from 'react';
import type { FileHistoryEntry } from '../../../extension/engine/operations/fileHistory';
import type { SessionEntry } from '../../../extension/engine/operations/listings';
import { Icon } from '../../components/controls';
import { Marked } from '../../components/Marked';
import { VirtualList } from '../../components/VirtualList';
import { clock, plural, sourceLabel } from '../../format';
import { dayHeading, dayNumberOf } from './calendar';
import { nameOf } from './paths';

type Entry = SessionEntry | FileHistoryEntry;

interface Row {
  key: string;
  session: Entry;
  isHeading: boolean;
}

interface Props {
  id: string;
  /** The latest first. */
  sessions: Entry[];
  words?: string[];
  showsProject?: boolean;
  onOpen: (sessionId: string) => void;
}

export function SessionList({ id, sessions, words, showsProject, onOpen }: Props): ReactNode {
  const rows = useMemo(() => withHeadings(sessions), [sessions]);
  return (
    <VirtualList
      id={id}
      label="Sessions"
      items={rows}
      keyOf={({ key }) => key}
      isHeading={({ isHeading }) => isHeading}
      render={({ session, isHeading }) => <SessionRow {...{ session, isHeading, words, showsProject }} />}
      onOpen={({ session }) => onOpen(session.id)}
    />
  );
}

/** The list draws itself anew at each step of a scroll, and formatting dates is slow. */
const SessionRow = memo(function SessionRow({
  session,
  isHeading,
  words = [],
  showsProject,
}: Omit<Row, 'key'> & Pick<Props, 'words' | 'showsProject'>): ReactNode {
  if (isHeading) return dayHeading(timeOf(session));
  const title = session.title || 'Untitled session';
  const origin = [showsProject && nameOf(session.project), sourceLabel(session.source)].filter(Boolean).join(' · ');
  const size = 'edits' in session ? touchesOf(session) : plural(session.turns, 'turn');
  return (
    <div className="session-row" title={[title, origin, session.branch].filter(Boolean).join('\n')}>
      <div className="row">
        <span className="grow truncate">
          <Marked text={title} words={spellingsIn(title, words)} />
        </span>
        <span className="muted small">
          <span className="visually-hidden">{dayHeading(timeOf(session))} </span>
          {clock(timeOf(session))}
        </span>
      </div>
      <div className="row muted small">
        <span className="grow truncate">
          {origin}
          {session.branch && (
            <>
              <Icon name="git-branch" className="inline-icon" />
              {session.branch}
            </>
          )}
        </span>
        <span>{size}</span>
      </div>
    </div>
  );
});

export function touchesOf({ edits, reads }: { edits: number; reads: number }): string {
  return edits > 0 ? plural(edits, 'edit') : plural(reads, 'read');
}

function timeOf(session: Entry): string {
  return 'touchedAt' in session ? session.touchedAt : session.endedAt;
}

function withHeadings(sessions: Entry[]): Row[] {
  const days = sessions.map((session) => dayNumberOf(timeOf(session)));
  return sessions.flatMap((session, at) => {
    const row = { key: session.id, session, isHeading: false };
    return days[at] === days[at - 1] ? row : [{ key: `day ${days[at]}`, session, isHeading: true }, row];
  });
}

/** The filter ignores case, and marking does not. */
function spellingsIn(text: string, words: string[]): string[] {
  const lower = text.toLowerCase();
  return words.flatMap((word) => {
    const at = lower.indexOf(word);
    return at < 0 ? [] : text.slice(at, at + word.length);
  });
}
