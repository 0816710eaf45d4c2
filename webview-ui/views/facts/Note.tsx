import { useRef, useState, type ReactNode } from 'react';
import type { NoteEntry } from '../../../extension/engine/operations/notes';
import { Button, IconButton } from '../../components/controls';
import { Notice } from '../../components/states';
import { day } from '../../format';
import { useChange } from '../../host/useChange';
import { roleLabel } from '../briefing/roleLabel';
import { PRIORITY_LABELS } from './NoteForm';

interface Props {
  note: NoteEntry;
  /** Absent while another note is being written. */
  onEdit?: () => void;
  onRemoved: () => void;
}

export function Note({ note, onEdit, onRemoved }: Props): ReactNode {
  const head = useRef<HTMLDivElement>(null);
  const [isAsking, setAsking] = useState(false);
  const [change, failure] = useChange();
  const remove = (): void => void change('removeNote', { id: note.id }).then((isDone) => isDone && onRemoved());
  const keep = (): void => {
    setAsking(false);
    head.current?.querySelector<HTMLElement>('[aria-expanded]')?.focus();
  };
  const details = [
    note.pinned ? 'Pinned by you' : 'Your note',
    PRIORITY_LABELS[note.priority],
    note.file,
    note.group && `on ${note.group}`,
    note.roles.length > 0 && `for ${note.roles.map(roleLabel).join(', ')}`,
    !note.project && 'every project',
    day(note.createdAt),
  ];
  return (
    <>
      <p className="note-text" title={note.text}>
        {note.text}
      </p>
      <div ref={head} className="row small entry-head">
        <span className="grow muted">{details.filter(Boolean).join(' · ')}</span>
        {onEdit && <IconButton icon="edit" label="Edit the note" onClick={onEdit} />}
        <IconButton icon="trash" label="Remove the note" isExpanded={isAsking} onClick={() => setAsking(!isAsking)} />
      </div>
      {isAsking && (
        <div className="row" role="group" aria-label="Remove the note for good?">
          <span className="grow small">Are you sure?</span>
          <Button onClick={remove}>Remove</Button>
          <Button isSecondary onClick={keep}>
            Keep
          </Button>
        </div>
      )}
      {failure && <Notice level="error">{failure}</Notice>}
    </>
  );
}
