import { useEffect, useRef, useState, type KeyboardEvent, type ReactNode } from 'react';
import type { NoteEntry } from '../../../extension/engine/operations/notes';
import { Button, Select, TextArea, TextField } from '../../components/controls';
import type { Scope } from '../../components/ScopePicker';
import { Notice } from '../../components/states';
import { run } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useOperation } from '../../host/useOperation';
import { roleLabel } from '../briefing/roleLabel';
import { nameOf } from '../sessions/paths';

type Priority = NoteEntry['priority'];

const ANYONE = '*';

export const PRIORITY_LABELS: Record<Priority, string> = {
  critical: 'Critical',
  high: 'High',
  medium: 'Medium',
  low: 'Low',
};

export interface Draft extends Pick<NoteEntry, 'text' | 'priority' | 'roles'> {
  /** Absent on a new note. */
  id?: string;
  file: string;
  isPinned: boolean;
  isForEveryProject?: boolean;
}

/** Of a pinned passage only the comment can change. */
export function draftOf(note?: NoteEntry): Draft {
  return {
    id: note?.id,
    text: note?.pinned?.comment ?? note?.text ?? '',
    priority: note?.priority ?? 'medium',
    roles: note?.roles ?? [],
    file: note?.file ?? '',
    isPinned: note?.pinned !== undefined,
  };
}

interface Props {
  draft: Draft;
  place: Scope['input'];
  onChange: (draft: Draft) => void;
  onClose: () => void;
}

export function NoteForm({ draft, place, onChange, onClose }: Props): ReactNode {
  const { folder } = useHost();
  const roles = useOperation('roles', {}).data?.roles.map(({ name }) => name) ?? [];
  const [failure, setFailure] = useState('');
  const isSaving = useRef(false);
  const form = useRef<HTMLDivElement>(null);
  useEffect(() => {
    // A draft that comes back with the view does not pull the focus off the tabs.
    if (!document.hasFocus() || document.activeElement?.role === 'tab') return undefined;
    const frame = requestAnimationFrame(() => {
      form.current?.scrollIntoView({ block: 'nearest' });
      form.current?.querySelector<HTMLElement>('.field')?.focus();
    });
    return (): void => cancelAnimationFrame(frame);
  }, []);

  const { id, text, priority, file } = draft;
  // Looking at all projects is no wish to tell the agents of all of them.
  const project = place && 'project' in place ? place.project : folder;
  const owner = project && !draft.isForEveryProject ? { project } : { allProjects: true };
  const canSave = place !== undefined && (draft.isPinned || text.trim() !== '');
  const save = async (): Promise<void> => {
    if (!canSave || isSaving.current) return;
    isSaving.current = true;
    const fields = { text, priority, file, for: draft.roles };
    const reply = await (id ? run('editNote', { id, ...fields }) : run('addNote', { ...owner, ...fields }));
    isSaving.current = false;
    if (reply.ok) onClose();
    else setFailure(reply.error.message);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    event.stopPropagation();
    void save();
  };
  // A note from the command line may be for several roles, which stay together as one choice.
  const [audiences] = useState(draft.roles.length > 1 ? [draft.roles] : []);
  const options = [...audiences, ...roles.map((role) => [role])].map((names) => ({
    value: names.join(','),
    label: names.map(roleLabel).join(', '),
  }));
  return (
    <div ref={form} className="stack note-form" role="group" aria-label="Note form" onKeyDown={onKeyDown}>
      <TextArea
        label={draft.isPinned ? 'Comment on the pinned passage' : 'Note'}
        placeholder="What should later chats know? Lead with the point."
        rows={3}
        value={text}
        onChange={(next) => onChange({ ...draft, text: next })}
      />
      <div className="field-pair">
        <Select
          label="Priority"
          showsLabel
          value={priority}
          options={Object.entries(PRIORITY_LABELS).map(([value, label]) => ({ value: value as Priority, label }))}
          onChange={(next) => onChange({ ...draft, priority: next })}
        />
        <Select
          label="Meant for"
          showsLabel
          value={draft.roles.join(',') || ANYONE}
          options={[{ value: ANYONE, label: 'Any role' }, ...options]}
          onChange={(next) => onChange({ ...draft, roles: next === ANYONE ? [] : next.split(',') })}
        />
      </div>
      <TextField
        label="File"
        placeholder="File that it is about (optional)"
        value={file}
        onChange={(next) => onChange({ ...draft, file: next })}
      />
      {!id && place && project && (
        <Select
          label="Belongs to"
          showsLabel
          value={draft.isForEveryProject ? 'every' : 'one'}
          options={[
            { value: 'one', label: nameOf(project) },
            { value: 'every', label: 'Every project' },
          ]}
          onChange={(next) => onChange({ ...draft, isForEveryProject: next === 'every' })}
        />
      )}
      {!id && place && !project && <p className="muted small">This note will be for every project.</p>}
      {failure && <Notice level="error">{failure}</Notice>}
      <div className="row">
        <Button isDisabled={!canSave} onClick={() => void save()}>
          Save
        </Button>
        <Button isSecondary onClick={onClose}>
          Cancel
        </Button>
      </div>
    </div>
  );
}
