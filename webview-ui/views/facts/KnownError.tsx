import { useState, type ReactNode } from 'react';
import type { KnownError } from '../../../extension/engine/learning';
import { IconButton } from '../../components/controls';
import { Markdown } from '../../components/Markdown';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Loaded, Notice } from '../../components/states';
import { count, day, plural, STALENESS_REMARKS } from '../../format';
import { run } from '../../host/bridge';
import { useOperation } from '../../host/useOperation';
import { Entries } from '../../components/Entries';
import { SessionButton } from '../../components/SessionButton';

const STATUS_LABELS: Record<KnownError['status'], string> = {
  injected: 'Trusted',
  suggested: 'Suggested',
  observed: 'Doubted',
};

export function KnownErrors({ place }: { place: Scope['input'] }): ReactNode {
  const errors = useOperation('errors', place);
  const [failure, setFailure] = useState('');
  // A verdict changes the ranking. The list holds still, so that a second click lands on the same error.
  const [order, setOrder] = useState<string[]>([]);
  const patterns = errors.data?.patterns.toSorted((a, b) => order.indexOf(a.id) - order.indexOf(b.id)) ?? [];
  const judge = async (name: 'confirmError' | 'rejectError', id: string): Promise<void> => {
    setOrder(patterns.map((pattern) => pattern.id));
    const reply = await run(name, { id });
    setFailure(reply.ok ? '' : reply.error.message);
    errors.retry();
  };
  return (
    <Section id="briefing.errors" title="Known errors" detail={errors.data && count(patterns.length)}>
      {failure && <Notice level="error">{failure}</Notice>}
      <Loaded operation={errors}>
        {() => (
          <Entries
            entries={patterns}
            keyOf={({ id }) => id}
            whenEmpty="When a command fails and later passes, the error and its fix are listed here."
          >
            {({ id, error, solution, status, confidence, occurrences, lastSeenAt, sessionId, staleness }) => (
              <>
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
                  <IconButton icon="thumbsup" label="Confirm this fix" onClick={() => void judge('confirmError', id)} />
                  <IconButton icon="thumbsdown" label="Reject this fix" onClick={() => void judge('rejectError', id)} />
                  <SessionButton id={sessionId} label="Open the session that solved it" />
                </div>
              </>
            )}
          </Entries>
        )}
      </Loaded>
    </Section>
  );
}
