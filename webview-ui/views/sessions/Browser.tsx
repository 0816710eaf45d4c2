import { useDeferredValue, useMemo, type ReactNode } from 'react';
import type { SessionEntry } from '../../../extension/engine/operations/listings';
import { Choice } from '../../components/Choice';
import { Icon, IconButton, LinkButton, TextField } from '../../components/controls';
import { ScopePicker, type Scope } from '../../components/ScopePicker';
import { Empty, Loaded, Notice } from '../../components/states';
import { sourceLabel } from '../../format';
import { useHost } from '../../host/hostState';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { ActivityStrip } from './ActivityStrip';
import { dayNumberOf, type Days } from './calendar';
import type { FileQuery } from './FileHistory';
import { nameOf } from './paths';
import { SessionList } from './SessionList';
import { Topics } from './Topics';

type Grouping = 'days' | 'topics';

const GROUPINGS: { value: Grouping; label: string }[] = [
  { value: 'days', label: 'Days' },
  { value: 'topics', label: 'Topics' },
];

interface Props {
  scope: Scope;
  onOpen: (sessionId: string) => void;
  onShowFile: (query: FileQuery) => void;
}

export function Browser({ scope, onOpen, onShowFile }: Props): ReactNode {
  const { activeFile, memory } = useHost();
  const [grouping, setGrouping] = useStoredState<Grouping>('sessions.grouping', 'days');
  const [filter, setFilter] = useStoredState('sessions.filter', '');
  const typed = useDeferredValue(filter);
  const words = useMemo(() => typed.toLowerCase().split(/\s+/).filter(Boolean), [typed]);
  const sessions = useOperation('sessions', grouping === 'days' ? scope.input : undefined);
  return (
    <>
      <div className="sessions-controls stack padded">
        <div className="row">
          <ScopePicker scope={scope} />
          <Choice kind="segments" label="Group by" value={grouping} options={GROUPINGS} onChange={setGrouping} />
        </div>
        <div className="row">
          <TextField
            label="Filter"
            icon="filter"
            placeholder={grouping === 'days' ? 'Filter by title, agent or branch' : 'Filter topics'}
            value={filter}
            onChange={setFilter}
            onKeyDown={({ key }) => key === 'Escape' && setFilter('')}
          />
          {filter && <IconButton icon="close" label="Clear the filter" onClick={() => setFilter('')} />}
        </div>
        {activeFile && memory === 'own' && (
          <div className="row small sessions-active-file">
            <Icon name="history" />
            <LinkButton title={activeFile.label} onClick={() => onShowFile({ file: activeFile.path })}>
              Sessions that touched {nameOf(activeFile.label)}
            </LinkButton>
          </div>
        )}
      </div>
      {grouping === 'topics' ? (
        <Topics scope={scope} words={words} onOpen={onOpen} />
      ) : (
        <Loaded operation={sessions}>
          {(data) => (
            <>
              {data.warnings.map((warning) => (
                <Notice key={warning} level="warning">
                  {warning}
                </Notice>
              ))}
              <ByDay {...{ scope, words, onOpen }} sessions={data.sessions} onClearFilter={() => setFilter('')} />
            </>
          )}
        </Loaded>
      )}
    </>
  );
}

interface ByDayProps extends Pick<Props, 'scope' | 'onOpen'> {
  sessions: SessionEntry[];
  words: string[];
  onClearFilter: () => void;
}

function ByDay({ scope, sessions, words, onOpen, onClearFilter }: ByDayProps): ReactNode {
  const place = scope.project?.path ?? '';
  const [chosen, setChosen] = useStoredState<{ place: string; days?: Days }>('sessions.days', { place });
  const days = chosen.place === place ? chosen.days : undefined;
  const searchable = useMemo(
    () =>
      sessions.map((session) => ({
        session,
        dayNumber: dayNumberOf(session.endedAt),
        text: [session.title, sourceLabel(session.source), session.branch, place ? '' : nameOf(session.project)]
          .join('\n')
          .toLowerCase(),
      })),
    [sessions, place],
  );
  const matching = useMemo(
    () => searchable.filter(({ text, session }) => words.every((word) => text.includes(word) || session.id === word)),
    [searchable, words],
  );
  const shown = useMemo(
    () =>
      matching
        .filter(({ dayNumber }) => !days || (dayNumber >= days.first && dayNumber <= days.last))
        .map(({ session }) => session),
    [matching, days],
  );
  if (sessions.length === 0) return <Empty icon="comment-discussion" title="No sessions here yet" />;
  const clear = (): void => {
    setChosen({ place });
    onClearFilter();
  };
  return (
    <>
      <ActivityStrip
        span={{ first: searchable.at(-1)!.dayNumber, last: searchable[0].dayNumber }}
        dayNumbers={matching.map(({ dayNumber }) => dayNumber)}
        shownCount={shown.length}
        chosen={days}
        onChoose={(next) => setChosen({ place, days: next })}
      />
      {shown.length === 0 ? (
        <Empty icon="filter" title="No session matches">
          <p>The filter reads titles, agents and branches. Recall looks inside the conversations.</p>
          <LinkButton onClick={clear}>Show all sessions</LinkButton>
        </Empty>
      ) : (
        <SessionList
          key={JSON.stringify([place, words, days])}
          id="sessions"
          sessions={shown}
          words={words}
          showsProject={!scope.project && scope.projects.length > 1}
          onOpen={onOpen}
        />
      )}
    </>
  );
}
