import type { ReactNode } from 'react';
import type { Strategy as Insight } from '../../../extension/engine/learning';
import { Markdown } from '../../components/Markdown';
import { SessionButton } from '../../components/SessionButton';
import { day } from '../../format';

export function Strategy({ strategy }: { strategy: Insight }): ReactNode {
  const { insight, category, language, framework, time, sessionId } = strategy;
  return (
    <>
      <Markdown text={insight} />
      <div className="row small entry-head">
        <span className="grow muted">{[category, language, framework, day(time)].filter(Boolean).join(' · ')}</span>
        <SessionButton id={sessionId} label="Open the session that it came from" />
      </div>
    </>
  );
}
