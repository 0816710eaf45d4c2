import type { ReactNode } from 'react';
import type { SuggestedRule as Rule } from '../../../extension/engine/learning';
import { IconButton, LinkButton } from '../../components/controls';
import { Notice } from '../../components/states';
import { day, plural } from '../../format';
import { navigate } from '../../host/navigation';
import { useChange } from '../../host/useChange';

export function SuggestedRule({ rule: { id, text, quotations } }: { rule: Rule }): ReactNode {
  const [change, failure] = useChange();
  const [{ sessionId, turnKey, time }] = quotations;
  return (
    <>
      <p className="note-text">“{text}”</p>
      <div className="row small entry-head">
        <p className="grow muted">
          You said so{quotations.length > 1 && ` ${plural(quotations.length, 'time')}`} ·{' '}
          <LinkButton
            title="Open the turn in which you said it"
            onClick={() => navigate({ view: 'sessions', session: sessionId, turn: turnKey })}
          >
            {day(time)}
          </LinkButton>
        </p>
        <IconButton
          icon="check"
          label="Keep this rule for new sessions"
          onClick={() => void change('acceptRule', { id })}
        />
        <IconButton icon="close" label="Dismiss this rule" onClick={() => void change('dismissRule', { id })} />
      </div>
      {failure && <Notice level="error">{failure}</Notice>}
    </>
  );
}
