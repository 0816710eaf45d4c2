import type { ReactNode } from 'react';
import type { DroppedItem, DropReason } from '../../../extension/core/answers/context';
import { LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import type { Answer } from './answer';
import { budgetToFit, marking } from './question';

const REASONS: Record<DropReason, string> = {
  oversized: 'Larger than the budget',
  'over-budget': 'No room left',
  duplicate: 'Repeats another passage',
  excluded: 'Excluded by you',
};

export function Dropped({ answer, startsOpen }: { answer: Answer; startsOpen: boolean }): ReactNode {
  const { dropped, budget } = answer.context;
  if (dropped.length === 0) return null;
  const total = dropped.reduce((sum, { tokens }) => sum + tokens, 0);
  const groups = Object.entries(REASONS).map(([reason, title]) => ({
    title,
    items: dropped.filter((item) => item.reason === reason),
  }));
  return (
    <Section
      id={startsOpen ? 'recall.wideDropped' : 'recall.narrowDropped'}
      title="Dropped"
      startsOpen={startsOpen}
      detail={`${dropped.length} · ${plural(total, 'token')}`}
    >
      {groups
        .filter(({ items }) => items.length > 0)
        .map(({ title, items }) => (
          <div key={title} className="dropped-group">
            <h3>{title}</h3>
            <ul>
              {items.map((item) => (
                <li key={item.id}>
                  <p className="truncate" title={`${item.preview}\n\n${item.why}`}>
                    {item.preview}
                  </p>
                  <div className="row">
                    <Size tokens={item.tokens} budget={budget} />
                    <span className="muted">
                      {count(item.tokens)} tok · {Math.round(item.score * 100)}%
                    </span>
                  </div>
                  <div className="row wrap">
                    <LinkButton onClick={() => act('open', { id: item.id })}>Open</LinkButton>
                    <BringBack passage={item} answer={answer} />
                  </div>
                </li>
              ))}
            </ul>
          </div>
        ))}
    </Section>
  );
}

interface BringBackProps {
  passage: Pick<DroppedItem, 'id' | 'tokens' | 'reason'>;
  answer: Answer;
  isShort?: boolean;
}

export function BringBack({
  passage,
  answer: { context, question, revise, canMark },
  isShort,
}: BringBackProps): ReactNode {
  if (passage.reason === 'excluded')
    return <LinkButton onClick={() => revise(marking(question, passage.id))}>Put back</LinkButton>;
  const pinned = canMark ? marking(question, passage.id, 'pin') : {};
  if (passage.reason === 'duplicate')
    return canMark && <LinkButton onClick={() => revise(pinned)}>Use this one</LinkButton>;
  const budget = budgetToFit(context, passage);
  return (
    <LinkButton
      title={`Raise the budget to ${plural(budget, 'token')}`}
      onClick={() => revise({ ...pinned, moreBudget: budget })}
    >
      {isShort ? 'Fit' : 'Raise the budget to fit'}
    </LinkButton>
  );
}

/** The track is the budget. A passage that is larger fills it, and a tick shows where the budget ends. */
function Size({ tokens, budget }: { tokens: number; budget: number }): ReactNode {
  const percentOf = (value: number): string => `${(value * 100) / Math.max(tokens, budget, 1)}%`;
  return (
    <div className="size grow" role="img" aria-label={`${count(tokens)} tokens, against a budget of ${count(budget)}`}>
      <span style={{ width: percentOf(Math.min(tokens, budget)) }} />
      {tokens > budget && <span className="excess" style={{ width: percentOf(tokens - budget) }} />}
    </div>
  );
}
