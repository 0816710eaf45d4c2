import type { ReactNode } from 'react';
import type { Status } from '../../../extension/engine/operations/status';
import { Button, Icon, LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { Loaded } from '../../components/states';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useOperation } from '../../host/useOperation';
import { Indexing } from './Indexing';
import { Problems } from './Problems';
import './status.css';
import { CopyPath } from './CopyPath';

export function StatusView(): ReactNode {
  const status = useOperation('status', {});
  return (
    <div className="scroll">
      <div className="status">
        <Indexing status={status.data} />
        <Loaded operation={status}>
          {(data) => (
            <>
              {data.problems.length > 0 && <Problems problems={data.problems} />}
              <div className="status-columns">
                <Agents {...data} />
                <Store {...data} />
              </div>
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}

function Agents({ sources, folders }: Status): ReactNode {
  const isOwn = useHost().memory === 'own';
  const isFound = ({ sessions, transcripts }: Status['sources'][number]): boolean => sessions + transcripts > 0;
  const absent = sources.filter((source) => !isFound(source) && !source.isExcluded);
  return (
    <Section id="status.agents" title="Agents" detail={`${sources.filter(isFound).length} of ${sources.length} found`}>
      <ul className="status-list">
        {sources
          .filter((source) => !absent.includes(source))
          .toSorted((a, b) => b.sessions - a.sessions)
          .map((source) => {
            const { id, label, isExcluded, places, sessions, transcripts } = source;
            const icon = isExcluded ? 'circle-slash' : 'pass';
            const kept = isFound(source) ? plural(sessions, 'session') : '';
            return (
              <li key={id}>
                <Icon name={icon} />
                <div>
                  <div className="row">
                    <span className="grow">{label}</span>
                    <span className="muted small">{[isExcluded && 'Excluded', kept].filter(Boolean).join(' · ')}</span>
                  </div>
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

function Store({ projects, sessions, subagents, chunks, bytes, store }: Status): ReactNode {
  const isOwn = useHost().memory === 'own';
  const totals = { Projects: projects, Sessions: sessions, Subagents: subagents, Passages: chunks };
  return (
    <Section id="status.store" title="Store" detail={sizeOf(bytes)}>
      <div className="stack">
        <dl className="status-totals">
          {Object.entries(totals).map(([label, value]) => (
            <div key={label}>
              <dt className="muted small">{label}</dt>
              <dd>{count(value)}</dd>
            </div>
          ))}
        </dl>
        <div className="row">
          <code className="grow status-path">{store}</code>
          <CopyPath path={store} owner="store" />
        </div>
        <p className="muted small">
          Secrets are redacted before anything is stored. The store is not encrypted, and Retrace sends it nowhere.
        </p>
        {isOwn && (
          <div className="status-buttons">
            <Button isSecondary onClick={() => act('command', { command: 'retrace.exportMemory' })}>
              Export…
            </Button>
            <Button isSecondary onClick={() => act('command', { command: 'retrace.importMemory' })}>
              Import…
            </Button>
            <Button isSecondary onClick={() => act('command', { command: 'retrace.checkStore' })}>
              Check store
            </Button>
            <Button isSecondary onClick={() => act('command', { command: 'retrace.forget' })}>
              Forget…
            </Button>
          </div>
        )}
        <div className="row wrap small">
          <LinkButton onClick={() => act('openSettings', {})}>Settings</LinkButton>
          <LinkButton onClick={() => act('command', { command: 'retrace.showLog' })}>Show log</LinkButton>
        </div>
      </div>
    </Section>
  );
}

function sizeOf(bytes: number): string {
  const [unit, size]: [string, number] = bytes >= 1e9 ? ['GB', 1e9] : bytes >= 1e6 ? ['MB', 1e6] : ['kB', 1e3];
  return `${(bytes / size).toFixed(unit === 'kB' ? 0 : 1)} ${unit}`;
}
