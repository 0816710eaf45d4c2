import { useState, useSyncExternalStore, type ReactNode } from 'react';
import type { Context, Fallback } from '../../../extension/core/answers/context';
import { Button } from '../../components/controls';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Empty, Notice } from '../../components/states';
import { ZoneGauge } from '../../components/ZoneGauge';
import { plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useOperation } from '../../host/useOperation';
import type { Answer } from './answer';
import { Budget } from './Budget';
import { Chain, Evidence } from './Chain';
import { Dropped } from './Dropped';

/** In a lower view, the gauge starts folded and leaves its room to the chain. */
const GAUGE_FROM_HEIGHT = 640;
const TWO_COLUMNS = matchMedia('(min-width: 720px)');

const FALLBACKS: Record<Fallback, string> = {
  'nothing-in-memory': 'Nothing matches closely enough to start a chain.',
  'no-edges': 'No chain: nothing leads to or from these passages.',
  'chains-too-short': 'No chain: nothing around these passages bears on the question.',
};

export function Result({ scope, ...given }: Omit<Answer, 'link' | 'linkedId'> & { scope: Scope }): ReactNode {
  const [linkedId, link] = useState<string>();
  const isWide = useSyncExternalStore(onResize, () => TWO_COLUMNS.matches);
  const answer = { ...given, linkedId, link };
  const { context, question } = answer;
  const { text, tokens, items, dropped, warnings } = context;
  if (items.length === 0 && dropped.length === 0) {
    return (
      <Empty icon="search" title="Nothing found">
        <p role="status">{warnings.join(' ') || 'Try other words, or fewer filters.'}</p>
        {scope.project && !question.session && scope.projects.length > 1 && (
          <Button isSecondary onClick={() => scope.choose()}>
            Look in All Projects
          </Button>
        )}
      </Empty>
    );
  }
  const leftovers = (
    <>
      <Dropped answer={answer} />
      {text && (
        <Section
          id={isWide ? 'recall.widePreview' : 'recall.preview'}
          title="Preview"
          detail="as copied or sent"
          startsOpen={isWide}
        >
          <pre className="preview">{text}</pre>
        </Section>
      )}
    </>
  );
  return (
    <div className={`result ${isWide ? 'wide' : ''}`}>
      <p className="visually-hidden" role="status">
        {plural(items.length, 'passage')}, {plural(tokens, 'token')}
      </p>
      <div className="scroll story">
        <Remarks context={context} />
        <Chain answer={answer} />
        <Evidence answer={answer} />
        {!isWide && leftovers}
      </div>
      <div className="summary">
        <Window scope={scope} addedTokens={tokens} />
        <div className="delivery">
          <Budget answer={answer} />
          <div className="row">
            <Button icon="copy" isDisabled={!text} onClick={() => act('deliver', { to: 'clipboard', text, tokens })}>
              Copy
            </Button>
            <Button
              icon="comment"
              isSecondary
              isDisabled={!text}
              onClick={() => act('deliver', { to: 'chat', text, tokens })}
            >
              Send to Chat
            </Button>
          </div>
        </div>
        {isWide && <div className="scroll">{leftovers}</div>}
      </div>
    </div>
  );
}

function Remarks({ context: { warnings, fallback } }: { context: Context }): ReactNode {
  const note = fallback && FALLBACKS[fallback];
  if (warnings.length > 0) return <Notice level="warning">{warnings.join(' ')}</Notice>;
  return note && <Notice>{note}</Notice>;
}

function Window({ scope, addedTokens }: { scope: Scope; addedTokens: number }): ReactNode {
  const { editorWindows } = useHost();
  // The text is pasted into the open folder's session, wherever it was found.
  const project = (scope.openProject ?? scope.project)?.path;
  const { data } = useOperation('usage', { project, editorWindows });
  if (!data) return null;
  const { session } = data;
  const isLive = Date.now() < data.liveUntilMs;
  return (
    <Section
      id="recall.window"
      title="Context window"
      detail={`${Math.floor(data.usagePercent)}% used`}
      startsOpen={window.innerHeight >= GAUGE_FROM_HEIGHT}
    >
      <ZoneGauge
        room={data}
        addedTokens={addedTokens}
        nowLabel={!session ? 'New chat' : isLive ? 'Live session' : 'Last session'}
      />
    </Section>
  );
}

function onResize(listener: () => void): () => void {
  TWO_COLUMNS.addEventListener('change', listener);
  return () => TWO_COLUMNS.removeEventListener('change', listener);
}
