import type { ReactNode } from 'react';
import type { Status } from '../../../extension/engine/operations/status';
import { LinkButton } from '../../components/controls';
import { Entries } from '../../components/Entries';
import { Section } from '../../components/Section';
import { SessionButton } from '../../components/SessionButton';
import { count, moment, plural } from '../../format';
import { act } from '../../host/bridge';

export function Learning({
  isAutomatic,
  todayTokens,
  dailyTokens,
  totalTokens,
  failed,
}: Status['learning']): ReactNode {
  return (
    <Section id="status.learning" title="Learning" detail={isAutomatic ? 'Automatic' : 'Only when you ask'}>
      <div className="stack">
        <p>
          {plural(todayTokens, 'token')} spent today, and {count(totalTokens)} in all.
        </p>
        <p className="muted small">
          Automatic learning is {isAutomatic ? 'on' : 'off'}. It stops at {plural(dailyTokens, 'token')} a day.
        </p>
        {failed.length > 0 && (
          <div>
            <h3>The request failed for {plural(failed.length, 'session')}</h3>
            <Entries entries={failed} keyOf={({ sessionId }) => sessionId} whenEmpty="">
              {({ sessionId, title, failedAt }) => (
                <div className="row small entry-head">
                  <span className="grow truncate">{title || 'Untitled session'}</span>
                  <span className="muted">{moment(failedAt)}</span>
                  <SessionButton id={sessionId} label="Open the session" />
                </div>
              )}
            </Entries>
          </div>
        )}
        <div className="row wrap small">
          <LinkButton onClick={() => act('command', { command: 'retrace.learn' })}>Learn now…</LinkButton>
          <LinkButton onClick={() => act('openSettings', { setting: 'retrace.learn' })}>Learning settings</LinkButton>
        </div>
      </div>
    </Section>
  );
}
