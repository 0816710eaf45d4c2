import type { ReactNode } from 'react';
import type { SourceStatus, Status } from '../../../extension/engine/operations/status';
import { Icon, LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { moment, plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';

export function Agents({ sources, folders }: Status): ReactNode {
  const isOwn = useHost().memory === 'own';
  const isFound = ({ sessions, transcripts, connection = 'absent' }: SourceStatus): boolean =>
    sessions + transcripts > 0 || connection !== 'absent';
  const absent = sources.filter((source) => !isFound(source) && !source.isExcluded);
  return (
    <Section id="status.agents" title="Agents" detail={`${sources.filter(isFound).length} of ${sources.length} found`}>
      <ul className="status-list">
        {sources
          .filter((source) => !absent.includes(source))
          .toSorted((a, b) => b.sessions - a.sessions)
          .map((source) => {
            const { id, label, isExcluded, places, sessions, transcripts } = source;
            const kept = isFound(source) ? plural(sessions, 'session') : '';
            return (
              <li key={id}>
                <Icon name={iconOf(source)} />
                <div>
                  <div className="row">
                    <span className="grow">{label}</span>
                    <span className="muted small">{[isExcluded && 'Excluded', kept].filter(Boolean).join(' · ')}</span>
                  </div>
                  {isOwn && <Connection {...source} />}
                  {isFound(source) && !isExcluded && (
                    <div className="muted small">
                      <p>{transcripts > 0 ? plural(transcripts, 'transcript') : 'No transcripts'} on disk</p>
                      {places.map((place) => (
                        <p key={place}>{place}</p>
                      ))}
                    </div>
                  )}
                </div>
              </li>
            );
          })}
        {folders.map((folder) => (
          <li key={folder}>
            <Icon name="folder" />
            <div>
              {isOwn ? 'Added folder' : 'Sample folder'}
              <p className="muted small">{folder}</p>
            </div>
          </li>
        ))}
      </ul>
      {absent.length > 0 && (
        <details className="muted small status-absent">
          <summary>{plural(absent.length, 'other agent')}, none found</summary>
          {absent.map(({ label }) => label).join(', ')}
        </details>
      )}
      {isOwn && (
        <div className="row wrap small status-links">
          <LinkButton onClick={() => act('command', { command: 'retrace.addTranscriptFolder' })}>
            Add a folder…
          </LinkButton>
          <LinkButton onClick={() => act('openSettings', { setting: 'retrace.sources' })}>
            Choose what is read
          </LinkButton>
        </div>
      )}
    </Section>
  );
}

function iconOf({ isExcluded, connection, connectionFaults = [], connectionNotes = [] }: SourceStatus): string {
  if (connectionFaults.length > 0) return 'warning';
  if (isExcluded) return 'circle-slash';
  return connection !== 'connected' ? 'circle-large' : connectionNotes.length > 0 ? 'info' : 'pass';
}

function Connection({
  id,
  connection,
  connectionFaults = [],
  connectionNotes = [],
  lastUsedAt,
}: SourceStatus): ReactNode {
  const isConnected = connection === 'connected';
  const isBroken = connectionFaults.length > 0;
  const use = lastUsedAt && `last used ${moment(lastUsedAt)}`;
  const state = isConnected ? `Connected, ${use ?? 'not used yet'}` : use ? `Tools ${use}` : 'Not connected';
  const link = (operation: 'connect' | 'disconnect', label: string): ReactNode => (
    <LinkButton onClick={() => act('command', { command: 'retrace.connectAgent', argument: `${operation} ${id}` })}>
      {label}
    </LinkButton>
  );
  return (
    <>
      <div className="row small">
        <span className="grow">{isBroken ? 'Not working' : state}</span>
        {isBroken && link('connect', 'Mend…')}
        {isConnected ? link('disconnect', 'Disconnect…') : link('connect', 'Connect…')}
      </div>
      {[...new Set(connectionFaults.map(({ message }) => message)), ...connectionNotes].map((line) => (
        <p key={line} className="small">
          {line}
        </p>
      ))}
    </>
  );
}
