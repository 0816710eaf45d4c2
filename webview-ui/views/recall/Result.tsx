import { useState, useSyncExternalStore, type ReactNode } from 'react';
import type { Context, Fallback } from '../../../extension/core/answers/context';
import { Button } from '../../components/controls';
import type { Scope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Empty, Notice } from '../../components/states';
import { SmallZoneGauge, ZoneGauge } from '../../components/ZoneGauge';
import { plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useOperation } from '../../host/useOperation';
import type { Answer } from './answer';
import { Budget } from './Budget';
import { Chain } from './Chain';
import { Dropped } from './Dropped';
import { Evidence } from './Evidence';
import { Facts } from './Facts';
import { OtherWords } from './OtherWords';

const TWO_COLUMNS = matchMedia('(min-width: 720px)');

const FALLBACKS: Record<Fallback, string> = {
  'nothing-in-memory': 'Nothing matches closely enough to start a chain.',
  'no-edges': 'No chain: nothing leads to or from these passages.',
  'chains-too-short': 'No chain: nothing around these passages bears on the question.',
};

export function Result({
  scope,
  ...given
}: Pick<Answer, 'context' | 'question' | 'revise' | 'canMark'> & { scope: Scope }): ReactNode {
  const [linkedId, link] = useState<string>();
  const isWide = useSyncExternalStore(onResize, () => TWO_COLUMNS.matches);
  const [unfoldedQuery, setUnfoldedQuery] = useState<string>();
  const { query } = given.question;
  const answer: Answer = {
    ...given,
    linkedId,
    link,
    isUnfolded: unfoldedQuery === query,
    unfold: (isOpen) => setUnfoldedQuery(isOpen ? query : undefined),
  };
  const otherWords = !given.question.place && <OtherWords key={query} {...given} />;
  const { context, question } = answer;
  const { text, tokens, facts, items, dropped, warnings } = context;
  if (facts.length === 0 && items.length === 0 && dropped.length === 0) {
    return (
      <Empty icon="search" title={question.place ? 'Not known' : 'Nothing found'}>
        <p role="status">{warnings.join(' ') || 'Try other words, or fewer filters.'}</p>
        {scope.project && !question.session && !question.place && scope.projects.length > 1 && (
          <Button isSecondary onClick={() => scope.choose()}>
            Look in All Projects
          </Button>
        )}
        {otherWords}
      </Empty>
    );
  }
  const isDoubted = context.quality.level === 'low';
  const preview = text && (
    <Section
      id={isWide ? 'recall.widePreview' : 'recall.preview'}
      title="Preview"
      detail="as copied or sent"
      startsOpen={isWide}
    >
      <pre className="preview">{text}</pre>
    </Section>
  );
  return (
    <div className={`result ${isWide ? 'wide' : ''}`}>
      <p className="visually-hidden" role="status">
        {facts.length > 0 && `${plural(facts.length, 'fact')}, `}
        {plural(items.length, 'passage')}, {plural(tokens, 'token')}
      </p>
      <div className="scroll story">
        <Remarks context={context} />
        {isDoubted && otherWords}
        <Facts key={`facts ${query}`} facts={facts} />
        <Chain answer={answer} />
        <Evidence answer={answer} />
        {!isDoubted && otherWords}
        {!isWide && preview}
      </div>
      <div className="summary">
        {!isWide && <Dropped answer={answer} startsOpen={false} />}
        <Window scope={scope} addedTokens={tokens} isWide={isWide} />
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
        {isWide && (
          <div className="scroll">
            <Dropped answer={answer} startsOpen />
            {preview}
          </div>
        )}
      </div>
    </div>
  );
}

function Remarks({
  context: { warnings, fallback, verdict, facts },
}: {
  context: Context & { verdict?: string };
}): ReactNode {
  const note = verdict ?? (fallback && facts.length === 0 && FALLBACKS[fallback]);
  if (warnings.length > 0) return <Notice level="warning">{warnings.join(' ')}</Notice>;
  return note && <Notice>{note}</Notice>;
}

function Window({ scope, addedTokens, isWide }: { scope: Scope; addedTokens: number; isWide: boolean }): ReactNode {
  const { editorWindows } = useHost();
  // The text is pasted into the open folder's session, wherever it was found.
  const project = (scope.openProject ?? scope.project)?.path;
  const { data } = useOperation('usage', { project, editorWindows });
  if (!data) return null;
  const { session } = data;
  const isLive = Date.now() < data.liveUntilMs;
  return (
    <Section
      id={isWide ? 'recall.wideWindow' : 'recall.narrowWindow'}
      title="Context"
      detail={
        <>
          <SmallZoneGauge room={data} addedTokens={addedTokens} /> {Math.floor(data.usagePercent)}%
        </>
      }
      startsOpen={isWide}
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
