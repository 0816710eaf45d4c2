import type { ReactNode } from 'react';
import { Markdown } from '../../components/Markdown';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Loaded } from '../../components/states';
import { count, day } from '../../format';
import { useOperation } from '../../host/useOperation';
import { Entries } from '../../components/Entries';
import { SessionButton } from '../../components/SessionButton';

const MOST_STRATEGIES = 500;

export function Strategies({ place }: { place: Scope['input'] }): ReactNode {
  const operation = useOperation('strategies', place && { ...place, limit: MOST_STRATEGIES });
  return (
    <Section
      id="briefing.strategies"
      title="Strategies"
      detail={operation.data && count(operation.data.strategies.length)}
    >
      <Loaded operation={operation}>
        {({ strategies }) => (
          <Entries
            entries={strategies}
            keyOf={({ project, id }) => `${project}\n${id}`}
            whenEmpty="When a session ends well, an approach that it gave a reason for is listed here."
          >
            {({ insight, category, language, framework, time, sessionId }) => (
              <>
                <Markdown text={insight} />
                <div className="row small entry-head">
                  <span className="grow muted">
                    {[category, language, framework, day(time)].filter(Boolean).join(' · ')}
                  </span>
                  <SessionButton id={sessionId} label="Open the session that it came from" />
                </div>
              </>
            )}
          </Entries>
        )}
      </Loaded>
    </Section>
  );
}
