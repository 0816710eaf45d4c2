import { useEffect, useRef, type ReactNode } from 'react';
import type { Mode } from '../../../extension/surfaces/vscode/explorer/protocol';
import { Choice } from '../../components/Choice';
import { IconButton, LinkButton, Select, TextField } from '../../components/controls';
import { ScopePicker, type Scope } from '../../components/ScopePicker';
import { AGENT_IDS } from '../../../extension/core/sessions/agents';
import { sourceLabel } from '../../format';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { filtersOf, FRESH_ANSWER, NO_FILTERS, type Question, type Revise } from './question';

const ANY = 'any';

export const MODES: Record<Mode, { label: string; title: string; placeholder: string }> = {
  recall: {
    label: 'Recall',
    title: 'How something was worked out, from problem to solution',
    placeholder: 'Ask how or why…',
  },
  search: { label: 'Search', title: 'The passages that match best', placeholder: 'Words, a name or an error…' },
  predict: {
    label: 'Predict',
    title: 'What came next the last time that things stood like this',
    placeholder: 'Describe where you are…',
  },
};
const MODE_OPTIONS = Object.entries(MODES).map(([value, mode]) => ({ value: value as Mode, ...mode }));
const SOURCE_OPTIONS = [
  { value: ANY, label: 'Any agent' },
  ...AGENT_IDS.map((value) => ({ value, label: sourceLabel(value) })),
];

export function QuestionForm({
  question,
  revise,
  scope,
}: {
  question: Question;
  revise: Revise;
  scope: Scope;
}): ReactNode {
  const { query, mode, session, pin, exclude } = question;
  const [showsFilters, setShowsFilters] = useStoredState('recall.showsFilters', false);
  const named = useOperation('usage', session ? { session } : undefined).data?.session;
  const field = useRef<HTMLElement>(null);
  const { source, since, until } = filtersOf(question);
  const filters = [source && sourceLabel(source), since && `from ${since}`, until && `to ${until}`].filter(Boolean);
  const marks = [pin.length > 0 && `${pin.length} pinned`, exclude.length > 0 && `${exclude.length} excluded`].filter(
    Boolean,
  );
  const ask: Revise = (change) => revise({ ...FRESH_ANSWER, ...change });

  useEffect(() => {
    // Coming from the editor, the user can type at once. A click or a tab within the page keeps its own focus.
    const takeFocus = (): void =>
      void setTimeout(() => document.hasFocus() && document.activeElement === document.body && field.current?.focus());
    takeFocus();
    window.addEventListener('focus', takeFocus);
    return (): void => window.removeEventListener('focus', takeFocus);
  }, []);

  return (
    <div className="question" role="search">
      <TextField
        ref={field}
        label="Question"
        icon="search"
        placeholder={MODES[mode].placeholder}
        value={query}
        onChange={(typed) => ask({ query: typed, also: undefined, place: undefined })}
      />
      <div className="row">
        <Choice
          kind="segments"
          label="Kind of answer"
          value={mode}
          options={MODE_OPTIONS}
          onChange={(chosen) => revise({ mode: chosen, chain: 0 })}
        />
        <span className="grow truncate scope-name">
          {!session && !showsFilters && scope.input && (scope.project?.name ?? 'All')}
        </span>
        <IconButton
          icon={filters.length > 0 ? 'filter-filled' : 'filter'}
          label="Scope and filters"
          isExpanded={showsFilters}
          onClick={() => setShowsFilters(!showsFilters)}
        />
      </div>
      {showsFilters && (
        <div className="filters">
          <ScopePicker
            showsLabel
            scope={{
              ...scope,
              choose: (path) => {
                scope.choose(path);
                ask({ session: undefined });
              },
            }}
          />
          <Select
            label="Agent"
            showsLabel
            value={source ?? ANY}
            options={SOURCE_OPTIONS}
            onChange={(id) => ask({ source: id === ANY ? undefined : id })}
          />
          <TextField
            label="From"
            showsLabel
            placeholder="7d, last Monday"
            value={question.since ?? ''}
            onChange={(typed) => ask({ since: typed })}
          />
          <TextField
            label="To"
            showsLabel
            placeholder="2026-03-31"
            value={question.until ?? ''}
            onChange={(typed) => ask({ until: typed })}
          />
        </div>
      )}
      {question.place && (
        <Narrowing
          text={`Why ${question.place.replace(/^.*[\\/]/, '')}?`}
          action="Close"
          onClear={() => ask({ place: undefined })}
        />
      )}
      {session && (
        <Narrowing
          text={`In “${named?.title ?? 'one session'}”`}
          action="Look everywhere"
          onClear={() => ask({ session: undefined })}
        />
      )}
      {filters.length > 0 && (
        <Narrowing text={filters.join(', ')} action="Clear filters" onClear={() => ask(NO_FILTERS)} />
      )}
      {question.also && (
        <Narrowing
          text={`Also asked: ${question.also.join(' · ')}`}
          action="Undo"
          onClear={() => ask({ also: undefined })}
        />
      )}
      {marks.length > 0 && (
        <Narrowing text={marks.join(', ')} action="Reset" onClear={() => revise({ pin: [], exclude: [] })} />
      )}
    </div>
  );
}

function Narrowing({ text, action, onClear }: { text: string; action: string; onClear: () => void }): ReactNode {
  return (
    <div className="row small narrowing">
      <span className="grow truncate muted" title={text}>
        {text}
      </span>
      <LinkButton onClick={onClear}>{action}</LinkButton>
    </div>
  );
}
