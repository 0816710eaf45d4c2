import type { ReactNode } from 'react';
import type { OutputOf } from '../../../extension/engine/operations';
import type { SessionEntry } from '../../../extension/engine/operations/listings';
import { Choice } from '../../components/Choice';
import { Icon, IconButton, Select, TextField } from '../../components/controls';
import { ScopePicker, type Scope } from '../../components/ScopePicker';
import { compact } from '../../format';
import { useHost } from '../../host/hostState';
import { roleLabel } from './roleLabel';

/** What is left empty takes its default. */
interface Request {
  task: string;
  role: string;
  model: string;
  session: string;
  reader: 'new' | 'session';
}

export const BLANK_REQUEST: Request = { task: '', role: '', model: '', session: '', reader: 'new' };

interface Props {
  request: Request;
  onChange: (request: Request) => void;
  scope: Scope;
  choices: OutputOf<'roles'>;
  /** The one that the request names. */
  session?: SessionEntry;
}

export function RequestForm({ request, onChange, scope, session }: Omit<Props, 'choices'>): ReactNode {
  const change = (fields: Partial<Request>): void => onChange({ ...request, ...fields });
  return (
    <div className="stack padded">
      <TextField
        label="Task"
        placeholder="Next task (optional)"
        value={request.task}
        onChange={(task) => change({ task })}
      />
      {session ? (
        <div className="row">
          <Icon name="comment-discussion" />
          <span className="grow truncate" title={session.title}>
            From “{session.title}”
          </span>
          <IconButton icon="close" label="Use the latest session" onClick={() => change({ session: '' })} />
        </div>
      ) : (
        <ScopePicker scope={scope} />
      )}
    </div>
  );
}

export function ReaderForm({ request, onChange, choices, session }: Omit<Props, 'scope'>): ReactNode {
  const models = Object.entries({ ...choices.models, ...useHost().editorWindows });
  const change = (fields: Partial<Request>): void => onChange({ ...request, ...fields });
  return (
    <div className="stack">
      <div className="field-pair">
        <Select
          label="Role"
          showsLabel
          value={choices.roles.some(({ name }) => name === request.role) ? request.role : choices.defaultRole}
          options={choices.roles.map(({ name }) => ({ value: name, label: roleLabel(name) }))}
          onChange={(role) => change({ role })}
        />
        <Select
          label="Model"
          showsLabel
          value={request.model || '*'}
          options={[
            { value: '*', label: 'Automatic' },
            ...models.map(([name, tokens]) => ({ value: name, label: `${name} (${compact(tokens)})` })),
          ]}
          onChange={(model) => change({ model: model === '*' ? '' : model })}
        />
      </div>
      <div className="row briefing-reader">
        <span className="field-label" aria-hidden>
          For
        </span>
        <Choice
          kind="segments"
          label="Who reads it"
          value={request.reader}
          options={[
            { value: 'new', label: 'New chat', title: 'Sized for an empty context window' },
            {
              value: 'session',
              label: session ? 'That session' : 'Latest session',
              title: 'Sized for the room that is left in that session',
            },
          ]}
          onChange={(reader) => change({ reader })}
        />
      </div>
    </div>
  );
}
