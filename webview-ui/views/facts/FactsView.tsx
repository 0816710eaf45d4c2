import { useRef, useState, type ReactNode } from 'react';
import type { FactItem } from '../../../extension/core/facts/factItem';
import { Button, IconButton, LinkButton, Select, TextField } from '../../components/controls';
import { DroppedNotice, Fact } from '../../components/Fact';
import { ScopePicker, useScope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Empty, Loaded, Notice } from '../../components/states';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useRoute } from '../../host/navigation';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { Conflicts } from './Conflicts';
import './facts.css';
import { KnownError } from './KnownError';
import { Note } from './Note';
import { draftOf, NoteForm, type Draft } from './NoteForm';
import { shelvesOf, type Entry, type Kind, type Shelf, type Show } from './shelves';
import { Strategy } from './Strategy';
import { SuggestedRule } from './SuggestedRule';
import { useLastLook, useLooking } from './useLastLook';

const TYPING_PAUSE_MS = 80;
const FIRST_ENTRIES = 4;
const MORE_ENTRIES = 50;
const MOST_STRATEGIES = 500;

const SHOWS: { value: Show; label: string }[] = [
  { value: 'all', label: 'All' },
  { value: 'new', label: 'New' },
  { value: 'doubtful', label: 'Doubtful' },
  { value: 'kept', label: 'Kept' },
  { value: 'dropped', label: 'Dropped' },
];

export function FactsView(): ReactNode {
  const isOwn = useHost().memory === 'own';
  const scope = useScope({ keepsToFolder: true });
  const place = scope.input;
  const project = place && 'project' in place ? place.project : '*';
  const [query, setQuery] = useStoredState('facts.filter', '');
  const [show, setShow] = useStoredState<Show>('facts.show', 'all');
  const [limits, setLimits] = useStoredState<Partial<Record<Kind, number>>>('facts.limits', {});
  // Stored until it is saved or cancelled, so that looking at another view loses nothing that was typed.
  const [draft, setDraft] = useStoredState<Draft | null>('briefing.draft', null);
  const [dropped, setDropped] = useState<FactItem>();
  const controls = useRef<HTMLDivElement>(null);
  const narrow = (nextQuery: string, nextShow = show): void => {
    setQuery(nextQuery);
    setShow(nextShow);
    setLimits({});
  };
  useRoute('facts', (route) => narrow(route.query ?? '', 'all'));

  const { markAsSeen, ...lastLook } = useLastLook(project);
  // The sample's facts arrive a moment after it opens, and are no news.
  const seenAtMs = isOwn ? lastLook.seenAtMs : undefined;
  const facts = useOperation(
    'browseFacts',
    place && { ...place, query, show, seenAtMs, limit: FIRST_ENTRIES, limits },
    {
      delayMs: query ? TYPING_PAUSE_MS : 0,
    },
  );
  useLooking(project, facts.data?.lastLearntAtMs);
  const notes = useOperation('notes', place);
  // A folder without sessions can have notes, and nothing else.
  const hasHistory = scope.project !== undefined || (project === '*' && !scope.isEmpty);
  const learntPlace = hasHistory ? place : undefined;
  const rules = useOperation('rules', learntPlace);
  const errors = useOperation('errors', learntPlace);
  const strategies = useOperation('strategies', learntPlace && { ...learntPlace, limit: MOST_STRATEGIES });
  const failure = [notes, rules, errors, strategies].find(({ error }) => error)?.error;
  const shelves = shelvesOf(
    {
      facts: facts.data?.shelves ?? [],
      notes: notes.data?.notes.filter(({ id }) => id !== draft?.id) ?? [],
      rules: rules.data?.rules ?? [],
      errors: errors.data?.patterns ?? [],
      strategies: strategies.data?.strategies ?? [],
    },
    query,
    show,
  );

  const canLearn = isOwn && hasHistory;
  const isNarrowed = query.trim() !== '' || show !== 'all';
  const learn = (): void => act('command', { command: 'retrace.learn', argument: project });
  const settleNote = (): void => {
    notes.retry();
    controls.current?.querySelector<HTMLElement>('.icon-button')?.focus();
  };
  const closeDraft = (): void => {
    setDraft(null);
    settleNote();
  };

  return (
    <>
      <div ref={controls} className="facts-controls padded">
        <div className="row">
          <ScopePicker scope={scope} />
          <IconButton icon="add" label="Add a note" onClick={() => setDraft(draft ?? draftOf())} />
          {canLearn && (
            <Button icon="sparkle" isSecondary title="Learn from My Sessions" onClick={learn}>
              Learn…
            </Button>
          )}
        </div>
        <div className="row facts-filter">
          <TextField
            label="Filter"
            icon="filter"
            placeholder={facts.data?.total ? `Filter ${plural(facts.data.total, 'fact')}` : 'Filter'}
            value={query}
            onChange={narrow}
            onKeyDown={({ key }) => key === 'Escape' && narrow('')}
          />
          <Select label="Show" value={show} options={SHOWS} onChange={(next) => narrow(query, next)} />
        </div>
      </div>
      <div className="scroll">
        <div className="facts">
          {draft && <NoteForm key={draft.id} {...{ draft, place }} onChange={setDraft} onClose={closeDraft} />}
          {failure && <Notice level="error">{failure.message}</Notice>}
          <Loaded operation={facts}>
            {({ conflicts, total, newCount }) => (
              <>
                <Conflicts conflicts={conflicts} />
                {newCount > 0 && (
                  <Notice>
                    {plural(newCount, 'new fact')} since you last looked.{' '}
                    {show !== 'new' && <LinkButton onClick={() => narrow('', 'new')}>Show</LinkButton>}
                    {show !== 'new' && ' · '}
                    <LinkButton
                      onClick={() => {
                        markAsSeen();
                        if (show === 'new') narrow(query, 'all');
                      }}
                    >
                      Mark as seen
                    </LinkButton>
                  </Notice>
                )}
                {total === 0 && !isNarrowed && !draft && <Invitation onLearn={canLearn ? learn : undefined} />}
                {shelves.length === 0 && isNarrowed && (
                  <Empty
                    icon="filter"
                    title={show === 'all' || query.trim() ? 'Nothing matches' : `Nothing is ${show}`}
                  >
                    <LinkButton onClick={() => narrow('', 'all')}>Show all facts</LinkButton>
                  </Empty>
                )}
                {shelves.map(drawShelf)}
              </>
            )}
          </Loaded>
        </div>
      </div>
      {dropped && <DroppedNotice fact={dropped} onClose={() => setDropped(undefined)} />}
    </>
  );

  function drawShelf({ kind, title, entries, total }: Shelf): ReactNode {
    const limit = limits[kind] ?? FIRST_ENTRIES;
    return (
      <Section key={kind} id={`facts.${kind}`} title={title} detail={count(total)}>
        <ul className="entries">
          {entries.slice(0, limit).map((entry) => (
            <li key={entry.key}>{drawEntry(entry)}</li>
          ))}
        </ul>
        {total > limit && (
          <p className="small">
            <LinkButton onClick={() => setLimits({ ...limits, [kind]: limit + MORE_ENTRIES })}>
              Show {count(Math.min(MORE_ENTRIES, total - limit))} more
            </LinkButton>
          </p>
        )}
      </Section>
    );
  }

  function drawEntry(entry: Entry): ReactNode {
    switch (entry.type) {
      case 'fact': {
        const { fact } = entry;
        const isNew = Date.parse(fact.learntAt) > (seenAtMs ?? Infinity);
        return <Fact fact={fact} history={fact.history} isNew={isNew} onDropped={setDropped} />;
      }
      case 'note': {
        const edit = (): void => setDraft(draftOf(entry.note));
        return <Note note={entry.note} onEdit={draft ? undefined : edit} onRemoved={settleNote} />;
      }
      case 'rule':
        return <SuggestedRule rule={entry.rule} />;
      case 'error':
        return <KnownError known={entry.known} />;
      case 'strategy':
        return <Strategy strategy={entry.strategy} />;
    }
  }
}

function Invitation({ onLearn }: { onLearn?: () => void }): ReactNode {
  return (
    <Empty icon="lightbulb" title="No facts have been learnt yet">
      <p>
        A model of your own can write down what your sessions decided, fixed and left open.{' '}
        {onLearn
          ? 'You see an estimate before anything is sent.'
          : 'There are no sessions here yet, but you can add a note.'}
      </p>
      {onLearn && <Button onClick={onLearn}>Learn from My Sessions</Button>}
      <LinkButton onClick={() => act('openSample', {})}>See it on the sample history</LinkButton>
    </Empty>
  );
}
