import type { ReactNode } from 'react';
import type { KnownError as Known } from '../../../extension/engine/learning';
import { IconButton } from '../../components/controls';
import { Markdown } from '../../components/Markdown';
import { SessionButton } from '../../components/SessionButton';
import { Notice } from '../../components/states';
import { day, plural, STALENESS_REMARKS } from '../../format';
import { useChange } from '../../host/useChange';

const STATUS_LABELS: Record<Known['status'], string> = {
  injected: 'Trusted',
  suggested: 'Suggested',
  observed: 'Doubted',
};

export function KnownError({ known }: { known: Known }): ReactNode {
  const { id, error, solution, status, confidence, occurrences, lastSeenAt, sessionId, staleness } = known;
  const [change, failure] = useChange();
  return (
    <>
      <h3>Known error</h3>
      <pre>{error}</pre>
      <Markdown text={solution} />
      {staleness && <p className="muted small">{STALENESS_REMARKS[staleness]}.</p>}
      <div className="row small entry-head">
        <span
          className="grow muted"
          role="status"
          title={`Solved ${plural(occurrences, 'time')}, last on ${day(lastSeenAt)}`}
        >
          {STATUS_LABELS[status]} · {Math.round(confidence * 100)}% confidence
        </span>
        <IconButton icon="thumbsup" label="Confirm this fix" onClick={() => void change('confirmError', { id })} />
        <IconButton icon="thumbsdown" label="Reject this fix" onClick={() => void change('rejectError', { id })} />
        <SessionButton id={sessionId} label="Open the session that solved it" />
      </div>
      {failure && <Notice level="error">{failure}</Notice>}
    </>
  );
}
