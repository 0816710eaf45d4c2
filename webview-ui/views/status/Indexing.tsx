import type { ReactNode } from 'react';
import type { Status } from '../../../extension/engine/operations/status';
import type { HostState } from '../../../extension/surfaces/vscode/explorer/protocol';
import { Icon, IconButton, LinkButton } from '../../components/controls';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';

interface Standing {
  icon: string;
  title: string;
  detail?: string;
  bar?: { done: number; total: number };
}

export function Indexing({ status }: { status?: Status }): ReactNode {
  const standing = standingOf(useHost(), status);
  if (!standing) return null;
  const { icon, title, detail, bar } = standing;
  return (
    <div className="indexing padded">
      <div className="row">
        <Icon name={icon} />
        <h2 className="grow" aria-live="polite">
          {title}
        </h2>
        {status?.incognito ? (
          <LinkButton onClick={() => act('command', { command: 'retrace.toggleIncognito' })}>Turn off</LinkButton>
        ) : (
          <IconButton
            icon="refresh"
            label="Index now"
            onClick={() => act('command', { command: 'retrace.indexNow' })}
          />
        )}
      </div>
      {bar && <progress aria-label={title} value={bar.done} max={bar.total} />}
      {detail && <p className="muted small">{detail}</p>}
    </div>
  );
}

function standingOf({ progress, indexingFailure, isFirstReading }: HostState, status?: Status): Standing | undefined {
  if (status?.incognito)
    return {
      icon: 'eye-closed',
      title: 'Incognito is on',
      detail: 'Nothing that is said now is remembered, and agents are given nothing.',
    };
  if (progress?.phase === 'reading') {
    const detail = `${count(progress.done)} of ${plural(progress.total, 'transcript')}`;
    return { icon: 'sync', title: 'Reading transcripts', detail, bar: progress };
  }
  if (indexingFailure) return { icon: 'error', title: 'Indexing failed', detail: indexingFailure.message };
  if (isFirstReading) return { icon: 'sync', title: 'Looking for transcripts' };
  if (!status) return undefined;
  const { chunks, pendingEmbeddings, sessions } = status;
  if (progress || pendingEmbeddings > 0) {
    const bar = progress ?? { done: chunks - pendingEmbeddings, total: chunks };
    return {
      icon: progress ? 'sync' : 'clock',
      title: progress ? 'Embedding passages' : 'Some passages await embedding',
      detail: `${count(bar.done)} of ${count(bar.total)} done. The rest are found by their words until then.`,
      bar,
    };
  }
  if (chunks === 0)
    return {
      icon: 'info',
      title: 'Nothing in memory yet',
      detail: 'Your next chat with an agent will be read by itself.',
    };
  return {
    icon: 'pass',
    title: 'Indexed',
    detail: `${plural(sessions, 'session')} can be recalled by words and by meaning.`,
  };
}
