import type { ReactNode } from 'react';
import type { ChainNode } from '../../../extension/core/answers/context';
import { LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import { useStoredState } from '../../host/storedState';
import type { Answer } from './answer';
import { BringBack } from './Dropped';
import { Passage } from './Passage';
import { railRows, type RailRow } from './railRows';
import { SessionLabel } from './SessionLabel';
import './rail.css';

const MAX_CANDIDATES = 5;

export function Chain({ answer }: { answer: Answer }): ReactNode {
  const { context } = answer;
  const steps = context.items.filter(({ step }) => step !== undefined).length;
  if (context.chain.length === 0) return null;
  return (
    <Section id="recall.chain" title="Chain" detail={plural(steps, 'step')}>
      <Candidates answer={answer} />
      <ol className="rail" aria-label="Steps">
        {railRows(context).map((row) => (
          <li
            key={row.key}
            className={`rail-${row.type} ${row.isOnBranch ? 'on-branch' : ''} ${row.type === 'session' && row.isJump ? 'jump' : ''}`}
          >
            <RowContent row={row} answer={answer} />
          </li>
        ))}
      </ol>
    </Section>
  );
}

function RowContent({ row, answer }: { row: RailRow; answer: Answer }): ReactNode {
  switch (row.type) {
    case 'session':
      return (
        <SessionLabel
          sessionId={row.sessionId}
          item={row.item}
          icon={row.isJump ? 'debug-step-over' : 'comment-discussion'}
          prefix={row.isJump ? 'Continues in ' : ''}
        />
      );
    case 'fork':
      return (
        <span className="rail-note truncate">{row.agent === 'subagent' ? 'Subagent' : `${row.agent} subagent`}</span>
      );
    case 'join':
      return <span className="visually-hidden">The subagent returns</span>;
    case 'rewind':
      return <span className="rail-note">Rewound, and went on from here</span>;
    case 'folded':
      return <span className="rail-note">{plural(row.count, 'passage')} skipped</span>;
    case 'hollow':
      return <Hollow node={row.node} answer={answer} />;
    case 'step':
      return <Passage item={row.item} answer={answer} />;
  }
}

function Hollow({ node, answer }: { node: ChainNode; answer: Answer }): ReactNode {
  const isBelow = answer.context.items.some(({ id }) => id === node.id);
  const reason = node.passed === 'excluded' ? 'excluded' : node.passed === 'oversized' ? 'oversized' : 'over-budget';
  const label = isBelow
    ? 'Included below'
    : {
        excluded: 'Excluded',
        oversized: 'Too large',
        'over-budget': answer.context.facts.length > 0 ? 'Left out' : 'No room',
      }[reason];
  return (
    <div className="hollow">
      <span className="node" aria-hidden />
      <span className="muted">
        {label}, {count(node.tokens)} tokens
      </span>
      <LinkButton onClick={() => act('open', { id: node.id })}>Open</LinkButton>
      {!isBelow && <BringBack passage={{ ...node, reason }} answer={answer} isShort />}
    </div>
  );
}

function Candidates({ answer: { context, revise } }: { answer: Answer }): ReactNode {
  const [isOpen, setOpen] = useStoredState('recall.showsCandidates', false);
  const chains = context.chains.slice(0, MAX_CANDIDATES);
  if (chains.length < 2) return null;
  const describe = (at: number): string =>
    `${plural(chains[at].steps, 'step')} · ${plural(chains[at].tokens, 'token')} · ${Math.round(chains[at].score * 100)}%`;
  return (
    <div className="candidates" role="group" aria-label="Candidate chains">
      <div className="row">
        <button type="button" className="link-button grow" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {isOpen ? 'Hide candidates' : 'Compare candidates'}
        </button>
        {!isOpen &&
          chains.map(({ isChosen, sessionTitle }, at) => (
            <button
              key={at}
              type="button"
              className="candidate-letter"
              aria-pressed={isChosen}
              title={`${sessionTitle}\n${describe(at)}`}
              aria-label={`Chain ${letterOf(at)}: ${sessionTitle}`}
              onClick={() => revise({ chain: at })}
            >
              {letterOf(at)}
            </button>
          ))}
      </div>
      {isOpen &&
        chains.map(({ isChosen, sessionTitle, seed }, at) => (
          <button
            key={at}
            type="button"
            className="candidate"
            aria-pressed={isChosen}
            onClick={() => revise({ chain: at })}
          >
            <strong className="truncate">
              {letterOf(at)}. {sessionTitle}
            </strong>
            <span className="truncate">{seed}</span>
            <span className="truncate">{describe(at)}</span>
          </button>
        ))}
    </div>
  );
}

/** Numbers are the steps'. */
function letterOf(index: number): string {
  return String.fromCharCode('A'.charCodeAt(0) + index);
}
