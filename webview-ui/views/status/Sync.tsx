import type { ReactNode } from 'react';
import type { Status } from '../../../extension/engine/operations/status';
import { Icon, LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { moment, plural } from '../../format';
import { act } from '../../host/bridge';

export function Sync({ sync }: Pick<Status, 'sync'>): ReactNode {
  return (
    <Section id="status.sync" title="Sync" detail={sync ? plural(sync.machines.length, 'machine') : 'Off'}>
      {sync && (
        <ul className="status-list">
          <li>
            <Icon name={sync.isEncrypted ? 'lock' : 'unlock'} />
            <div>
              {sync.isEncrypted ? 'Encrypted' : 'Readable by whoever has the folder'}
              <p className="muted small">{sync.folder}</p>
            </div>
          </li>
          {sync.machines.map(({ id, name, isThis, lastHeardAt }) => (
            <li key={id}>
              <Icon name="vm" />
              <div>
                {name}
                <p className="muted small">
                  {isThis ? 'This machine, synced' : 'Last heard'} {moment(lastHeardAt)}
                </p>
              </div>
            </li>
          ))}
        </ul>
      )}
      {!sync && <p className="muted small">Keep one memory on several machines, through a folder that they all see.</p>}
      <div className="small status-links">
        <LinkButton onClick={() => act('command', { command: 'retrace.sync' })}>
          {sync ? 'Sync or change…' : 'Set up sync…'}
        </LinkButton>
      </div>
    </Section>
  );
}
