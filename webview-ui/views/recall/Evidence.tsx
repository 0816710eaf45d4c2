import type { ReactNode } from 'react';
import type { ContextItem } from '../../../extension/core/answers/context';
import { Button } from '../../components/controls';
import { Section } from '../../components/Section';
import { day, plural } from '../../format';
import { act } from '../../host/bridge';
import type { Answer } from './answer';
import { Passage } from './Passage';
import { SessionLabel } from './SessionLabel';

/** What is in the text but not on the chain: the rest of the answer, and then, folded, what else is relevant. */
export function Evidence({ answer }: { answer: Answer }): ReactNode {
  const { context, revise, isUnfolded, unfold } = answer;
  const { items, leads, chain, moreBudget } = context;
  const best = items.filter(({ step, isFurther }) => step === undefined && !isFurther);
  const further = items.filter(({ isFurther }) => isFurther);
  const showMore = (): void => {
    unfold(true);
    revise({ moreBudget });
  };
  return (
    <>
      {best.length > 0 && (
        <Section id="recall.evidence" title={chain.length > 0 ? 'Other best matches' : 'Passages'} detail={best.length}>
          <Passages items={best} answer={answer} />
        </Section>
      )}
      {further.length + leads.length > 0 && (
        <Section
          id="recall.further"
          title="Also relevant"
          detail={further.length + leads.length}
          state={[isUnfolded, unfold]}
        >
          <Passages items={further} answer={answer} />
          {leads.length > 0 && <h3 className="leads-heading muted">Further leads</h3>}
          {leads.map(({ id, time, preview }) => (
            <button key={id} type="button" className="lead row" title={preview} onClick={() => act('open', { id })}>
              <span className="grow truncate">{preview}</span>
              <span className="muted small">{day(time)}</span>
            </button>
          ))}
        </Section>
      )}
      {moreBudget !== undefined && (
        <div className="show-more" title={`Raise the budget to ${plural(moreBudget, 'token')}`}>
          <Button icon="unfold" isSecondary onClick={showMore}>
            Show more
          </Button>
        </div>
      )}
    </>
  );
}

function Passages({ items, answer }: { items: ContextItem[]; answer: Answer }): ReactNode {
  return (
    <ul className="evidence">
      {items.map((item, at) => (
        <li key={item.id}>
          {item.sessionId !== items[at - 1]?.sessionId && (
            <SessionLabel sessionId={item.sessionId} item={item} icon="comment-discussion" />
          )}
          <Passage item={item} answer={answer} />
        </li>
      ))}
    </ul>
  );
}
