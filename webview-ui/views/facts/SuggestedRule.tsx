import { useState, type ReactNode } from 'react';
import { Button, IconButton } from '../../components/controls';
import { Entries } from '../../components/Entries';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { SessionButton } from '../../components/SessionButton';
import { Notice } from '../../components/states';
import { count, day, plural } from '../../format';
import { run } from '../../host/bridge';
import { useOperation } from '../../host/useOperation';

/** Shown only while there is something to decide. */
export function Rules({ place }: { place: Scope['input'] }): ReactNode {
  const { data, retry } = useOperation('rules', place);
  const [failure, setFailure] = useState('');
  if (!data?.rules.length) return null;
  const settle = async (name: 'acceptRule' | 'dismissRule', id: string): Promise<void> => {
    const reply = await run(name, { id });
    setFailure(reply.ok ? '' : reply.error.message);
    retry();
  };
  return (
    <Section id="briefing.rules" title="Suggested rules" detail={count(data.rules.length)}>
      <p className="muted small rules-intro">You told an agent these. Keep one, and new sessions are told too.</p>
      {failure && <Notice level="error">{failure}</Notice>}
      <Entries entries={data.rules} keyOf={({ id }) => id} whenEmpty="">
        {({ id, text, quotations }) => (
          <>
            <p className="note-text">“{text}”</p>
            <div className="row small entry-head">
              <span className="grow muted" title={quotations.map((one) => `${day(one.time)}: ${one.text}`).join('\n')}>
                {quotations.length > 1 && `${plural(quotations.length, 'time')} · `}
                {day(quotations[0].time)}
              </span>
              <SessionButton id={quotations[0].sessionId} label="Open the session in which you said it" />
              <IconButton icon="close" label="Dismiss this rule" onClick={() => void settle('dismissRule', id)} />
              <Button isSecondary onClick={() => void settle('acceptRule', id)}>
                Keep
              </Button>
            </div>
          </>
        )}
      </Entries>
    </Section>
  );
}
