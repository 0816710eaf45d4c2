import { useRef, useState, type ReactNode } from 'react';
import type { NoteEntry } from '../../../extension/engine/operations/notes';
import { Button, Icon, IconButton } from '../../components/controls';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Loaded, Notice } from '../../components/states';
import { count, day } from '../../format';
import { run } from '../../host/bridge';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { Entries } from '../../components/Entries';
import { draftOf, NoteForm, PRIORITY_LABELS, type Draft } from './NoteForm';
import { roleLabel } from './roleLabel';

interface Props {
  place: Scope['input'];
  roles: string[];
  /** Those in the previewed briefing. */
  includedIds: string[];
}

export function Notes({ place, roles, includedIds }: Props): ReactNode {
  const notes = useOperation('notes', place);
  // Stored until it is saved or cancelled, so that looking at another view loses nothing that was typed.
  const [draft, setDraft] = useStoredState<Draft | null>('briefing.draft', null);
  const [, setOpen] = useStoredState('section.briefing.notes', true);
  const container = useRef<HTMLDivElement>(null);
  const settle = (): void => {
    notes.retry();
    container.current?.querySelector<HTMLElement>('.section-head .icon-button')?.focus();
  };
  const add = (): void => {
    setOpen(true);
    setDraft(draft ?? draftOf());
  };
  const close = (): void => {
    setDraft(null);
    settle();
  };
  return (
    <div ref={container}>
      <Section
        id="briefing.notes"
        title="Notes"
        detail={notes.data && count(notes.data.notes.length)}
        actions={<IconButton icon="add" label="Add a note" onClick={add} />}
      >
        {draft && <NoteForm key={draft.id} {...{ draft, place, roles }} onChange={setDraft} onClose={close} />}
        <Loaded operation={notes}>
          {(data) => (
            <Entries
              entries={data.notes.filter(({ id }) => id !== draft?.id)}
              keyOf={({ id }) => id}
              whenEmpty={draft ? '' : 'A note tells later chats what they must know, such as a rule or a trap.'}
            >
              {(note) => (
                <Note
                  note={note}
                  isIncluded={includedIds.includes(note.id)}
                  onEdit={draft ? undefined : (): void => setDraft(draftOf(note))}
                  onRemoved={settle}
                />
              )}
            </Entries>
          )}
        </Loaded>
      </Section>
    </div>
  );
}

interface NoteProps {
  note: NoteEntry;
  isIncluded: boolean;
  onEdit?: () => void;
  onRemoved: () => void;
}

function Note({ note, isIncluded, onEdit, onRemoved }: NoteProps): ReactNode {
  const head = useRef<HTMLDivElement>(null);
  const [isAsking, setAsking] = useState(false);
  const [failure, setFailure] = useState('');
  const remove = async (): Promise<void> => {
    const reply = await run('removeNote', { id: note.id });
    if (reply.ok) onRemoved();
    else setFailure(reply.error.message);
  };
  const keep = (): void => {
    setAsking(false);
    head.current?.querySelector<HTMLElement>('[aria-expanded]')?.focus();
  };
  const facts = [
    note.pinned && 'Pinned passage',
    note.file,
    note.group && `on ${note.group}`,
    note.roles.length > 0 && `for ${note.roles.map(roleLabel).join(', ')}`,
    !note.project && 'every project',
    day(note.createdAt),
  ];
  return (
    <>
      <div ref={head} className="row small entry-head">
        <span className={`priority priority-${note.priority}`}>{PRIORITY_LABELS[note.priority]}</span>
        <span className="grow row muted">
          {isIncluded && (
            <>
              <Icon name="check" /> In the briefing
            </>
          )}
        </span>
        {onEdit && <IconButton icon="edit" label="Edit the note" onClick={onEdit} />}
        <IconButton icon="trash" label="Remove the note" isExpanded={isAsking} onClick={() => setAsking(!isAsking)} />
      </div>
      <p className="note-text" title={note.text}>
        {note.text}
      </p>
      <p className="muted small">{facts.filter(Boolean).join(' · ')}</p>
      {isAsking && (
        <div className="row" role="group" aria-label="Remove the note for good?">
          <span className="grow small">Are you sure?</span>
          <Button onClick={() => void remove()}>Remove</Button>
          <Button isSecondary onClick={keep}>
            Keep
          </Button>
        </div>
      )}
      {failure && <Notice level="error">{failure}</Notice>}
    </>
  );
}
