import type { KeyboardEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { count, plural } from '../../format';
import { linkHandlers, type Answer } from './answer';
import { focusPassage, nameOf } from './Passage';

const STOPS = [
  100, 150, 200, 300, 400, 500, 750, 1000, 1500, 2000, 3000, 4000, 6000, 8000, 12_000, 16_000, 24_000, 32_000,
];

/** The slider, and under it how the budget is spent. */
export function Budget({ answer }: { answer: Answer }): ReactNode {
  const { context, question, revise, linkedId, unfold } = answer;
  const { facts, items, tokens } = context;
  const budget = question.moreBudget ?? question.budget ?? context.budget;
  const linked = items.find(({ id }) => id === linkedId);
  const frameTokens = tokens - items.reduce((sum, item) => sum + item.tokens, 0);
  // Wide enough to point at, unless that would overstate what many small passages take.
  const minWidth = `min(4px, ${25 / Math.max(1, items.length)}%)`;
  return (
    <div className="budget">
      <label className="row">
        Budget
        <input
          className="grow"
          type="range"
          min={0}
          max={STOPS.length - 1}
          value={Math.max(
            0,
            STOPS.findLastIndex((stop) => stop <= budget),
          )}
          aria-label="Budget"
          aria-valuetext={plural(budget, 'token')}
          onChange={({ target }) => revise({ budget: STOPS[target.valueAsNumber], moreBudget: undefined })}
        />
        <span className="budget-value" title={`${plural(tokens, 'token')} used`}>
          <span className="muted">{count(tokens)} of</span> {count(budget)}
        </span>
      </label>
      <div className="budget-bar" role="toolbar" aria-label="Passages in the budget" onKeyDown={moveFocus}>
        {items.map((item, at) => (
          <button
            key={item.id}
            type="button"
            className={`${item.isFurther ? 'aside' : ''} ${item === linked ? 'linked' : ''}`}
            style={{ flexGrow: item.tokens, minWidth }}
            tabIndex={at === 0 ? 0 : -1}
            aria-label={`${nameOf(item)}, ${plural(item.tokens, 'token')}`}
            title={`${nameOf(item)}: ${plural(item.tokens, 'token')}`}
            onClick={() => {
              // It may be in the folded part.
              if (item.isFurther) flushSync(() => unfold(true));
              focusPassage(item.id);
            }}
            {...linkHandlers(answer, item.id)}
          />
        ))}
        <span
          className="frame"
          style={{ flexGrow: Math.max(0, frameTokens) }}
          title={`${facts.length > 0 ? 'Facts, headers' : 'Headers'} and labels: ${plural(frameTokens, 'token')}`}
        />
        <span style={{ flexGrow: context.budget - tokens }} />
      </div>
    </div>
  );
}

function moveFocus(event: KeyboardEvent): void {
  const { nextElementSibling, previousElementSibling } = event.target as HTMLElement;
  const next = { ArrowRight: nextElementSibling, ArrowLeft: previousElementSibling }[event.key];
  if (next instanceof HTMLButtonElement) next.focus();
}
