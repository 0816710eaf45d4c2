import { useState, type ReactNode } from 'react';
import { Virtuoso, type Components } from 'react-virtuoso';
import type { SessionDetail, TurnEntry } from '../../../extension/engine/operations/session';
import { Turn } from './Turn';

interface Ends {
  /** Scrolls with the turns, above them. */
  children: ReactNode;
  end: ReactNode;
}

const ENDS: Components<TurnEntry, Ends> = {
  Header: ({ context }) => context.children,
  Footer: ({ context }) => <div className="padded">{context.end}</div>,
};

interface Props extends Ends {
  detail: SessionDetail;
  /** The key of the turn to show first, unfolded and marked. */
  sought?: string;
  onOpen: (sessionId: string) => void;
}

export function Turns({ detail: { session, subagents, turns }, sought, onOpen, children, end }: Props): ReactNode {
  // Kept here, since a turn that scrolls out of view is unmounted.
  const [expanded, setExpanded] = useState<ReadonlySet<string>>(new Set(sought ? [sought] : []));
  const [soughtAt] = useState(turns.findIndex(({ key }) => key === sought));
  const toggle = (key: string): void => {
    const next = new Set(expanded);
    if (!next.delete(key)) next.add(key);
    setExpanded(next);
  };
  return (
    <Virtuoso
      className="turns"
      role="region"
      aria-label="Session"
      data={turns}
      context={{ children, end }}
      components={ENDS}
      computeItemKey={(_index, { key }) => key}
      {...(soughtAt >= 0 && { initialTopMostItemIndex: soughtAt })}
      increaseViewportBy={600}
      itemContent={(_index, turn) => {
        const subagent = subagents.find(({ id }) => id === turn.subagentId);
        return (
          <div aria-current={turn.key === sought ? 'location' : undefined}>
            <Turn
              turn={turn}
              session={session}
              isExpanded={expanded.has(turn.key)}
              onToggle={() => toggle(turn.key)}
              onOpenSubagent={subagent && ((): void => onOpen(subagent.id))}
            />
          </div>
        );
      }}
    />
  );
}
