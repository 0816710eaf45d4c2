import type { ReactNode } from 'react';
import type { Status } from '../../../extension/engine/operations/status';
import { Button, LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { Loaded } from '../../components/states';
import { count } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useOperation } from '../../host/useOperation';
import { Activity } from './Activity';
import { Agents } from './Agents';
import { CopyPath } from './CopyPath';
import { Indexing } from './Indexing';
import { Learning } from './Learning';
import { Problems } from './Problems';
import './status.css';
import { Sync } from './Sync';

export function StatusView(): ReactNode {
  const status = useOperation('status', {}, { isLive: true });
  const isOwn = useHost().memory === 'own';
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
                <div>
                  {isOwn && <Learning {...data.learning} />}
                  <Store {...data} />
                  {isOwn && <Sync sync={data.sync} />}
                </div>
              </div>
              {data.sources.some(({ connection, lastUsedAt }) => connection === 'connected' || lastUsedAt) && (
                <Activity />
              )}
            </>
          )}
        </Loaded>
      </div>
    </div>
  );
}

function Store({ projects, sessions, subagents, chunks, bytes, store, sync }: Status): ReactNode {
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
          Secrets are redacted before anything is stored. The store is not encrypted, and Retrace sends it nowhere
          {sync && ' but to your sync folder'}.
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
