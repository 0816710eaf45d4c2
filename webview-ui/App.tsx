import { useEffect, type ReactNode } from 'react';
import { Boundary } from './components/Boundary';
import { Choice } from './components/Choice';
import { LinkButton } from './components/controls';
import { Notice } from './components/states';
import { act, run } from './host/bridge';
import { engineHealth, hostState, revision } from './host/hostState';
import { showView, useCurrentView, type View } from './host/navigation';
import { useObserved } from './host/observable';
import { clearIfForgotten, stored } from './host/storedState';
import { BriefingView } from './views/briefing/BriefingView';
import { FactsView } from './views/facts/FactsView';
import { RecallView } from './views/recall/RecallView';
import { SessionsView } from './views/sessions/SessionsView';
import { StatusView } from './views/status/StatusView';

const RESTART_NOTICE_MS = 6000;

const VIEWS: Record<View, { label: string; Content: () => ReactNode }> = {
  recall: { label: 'Recall', Content: RecallView },
  facts: { label: 'Facts', Content: FactsView },
  sessions: { label: 'Sessions', Content: SessionsView },
  briefing: { label: 'Briefing', Content: BriefingView },
  status: { label: 'Status', Content: StatusView },
};
const TABS = Object.entries(VIEWS).map(([value, { label }]) => ({ value: value as View, label }));

export function App(): ReactNode {
  const host = useObserved(hostState);
  const view = useCurrentView();
  const { label, Content } = VIEWS[view];
  return (
    <main>
      <h1 className="visually-hidden">Retrace</h1>
      <Choice kind="tabs" label="Views" value={view} options={TABS} onChange={showView} />
      {host?.memory === 'sample' && (
        <Notice>
          This is an invented history.{' '}
          <LinkButton onClick={() => act('command', { command: 'retrace.leaveSample' })}>Leave</LinkButton>
        </Notice>
      )}
      <EngineNotice />
      {host && <ForgetTyped memory={host.memory} />}
      <div className="view" role="tabpanel" aria-label={label}>
        {host && (
          <Boundary key={`${host.memory}.${view}`} fallback={viewFault}>
            <Content />
          </Boundary>
        )}
      </div>
    </main>
  );
}

function ForgetTyped({ memory }: { memory: string }): ReactNode {
  const changes = useObserved(revision);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    void run('lastForgetting', {}, signal).then(
      (reply) => reply.ok && !signal.aborted && clearIfForgotten(memory, reply.data.mark),
    );
    return (): void => controller.abort();
  }, [memory, changes]);
  return null;
}

function EngineNotice(): ReactNode {
  const health = useObserved(engineHealth);
  useEffect(() => {
    if (health !== 'restarted') return undefined;
    const timer = setTimeout(() => engineHealth.set('running'), RESTART_NOTICE_MS);
    return (): void => clearTimeout(timer);
  }, [health]);
  if (health === 'running') return null;
  return (
    <Notice level={health === 'stopped' ? 'warning' : 'info'}>
      {health === 'stopped' ? 'The engine stopped. Starting it again…' : 'The engine restarted.'}{' '}
      <LinkButton onClick={() => act('command', { command: 'retrace.showLog' })}>Show log</LinkButton>
    </Notice>
  );
}

/** Stored state could bring the fault back on every reload, so the way out clears it. */
function viewFault({ message }: Error, retry: () => void): ReactNode {
  const reset = (): void => {
    stored.set(
      Object.fromEntries(Object.entries(stored.get()).filter(([key]) => /^view$|\.lastForgetting$/.test(key))),
    );
    retry();
  };
  return (
    <Notice level="error">
      <p>This view could not be drawn: {message}</p>
      <LinkButton onClick={reset}>Reset the view</LinkButton>
    </Notice>
  );
}
