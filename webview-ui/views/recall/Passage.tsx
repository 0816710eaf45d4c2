import { useState, type KeyboardEvent, type ReactNode } from 'react';
import type { ContextItem, StepRole, Why } from '../../../extension/core/answers/context';
import { plainText } from '../../../extension/core/text/plainText';
import { Icon, IconButton } from '../../components/controls';
import { Markdown } from '../../components/Markdown';
import { Marked, splitAtWords } from '../../components/Marked';
import { clock, count, day } from '../../format';
import { act } from '../../host/bridge';
import { useStoredState } from '../../host/storedState';
import { linkHandlers, type Answer } from './answer';
import { Files } from './Files';
import { marking } from './question';

const SNIPPET_CHARS = 500;
/** A match further in than this would fall below the lines that a folded passage shows. */
const LEAD_CHARS = 80;
const KEPT_EXPANDED = 50;

const KINDS: Record<ContextItem['kind'], { label: string; icon: string; isCode?: boolean }> = {
  prompt: { label: 'You', icon: 'account' },
  reply: { label: 'Agent', icon: 'sparkle' },
  command: { label: 'Command', icon: 'terminal', isCode: true },
  edit: { label: 'Edit', icon: 'edit', isCode: true },
  read: { label: 'Read', icon: 'file', isCode: true },
  tool: { label: 'Tool', icon: 'tools', isCode: true },
  task: { label: 'Task', icon: 'git-branch' },
  report: { label: 'Report', icon: 'git-merge' },
  summary: { label: 'Summary', icon: 'note' },
  compaction: { label: 'Compaction', icon: 'fold' },
  error: { label: 'Error', icon: 'error' },
};

const ROLES: Record<StepRole, string | undefined> = {
  problem: 'Problem',
  failure: 'Failure',
  cause: 'Cause',
  remedy: 'Remedy',
  proof: 'Proof',
  outcome: 'Outcome',
  next: 'Next',
  detail: undefined,
};

export function nameOf({ step, kind }: ContextItem): string {
  return `${step === undefined ? '' : `Step ${step}, `}${KINDS[kind].label}`;
}

export function focusPassage(id: string): void {
  const head = document.querySelector<HTMLElement>(`[data-passage="${CSS.escape(id)}"] .passage-toggle`);
  head?.focus({ preventScroll: true });
  head?.closest('.passage')?.scrollIntoView({ block: 'nearest' });
}

export function Passage({ item, answer }: { item: ContextItem; answer: Answer }): ReactNode {
  const { id, why, leadIn, laterId } = item;
  const text = leadIn ? `${leadIn}\n${item.text}` : item.text;
  const role = item.role && ROLES[item.role];
  const later = answer.context.items.find((other) => other.id === laterId);
  const isBest = answer.context.items.every(({ score }) => score <= item.score);
  const { question, revise, canMark } = answer;
  const [expanded, setExpanded] = useStoredState<string[]>('recall.expanded', []);
  const [showsWhy, setShowsWhy] = useState(false);
  const { label, icon, isCode } = KINDS[item.kind];
  const isExpanded = expanded.includes(id);
  const isPinned = question.pin.includes(id);
  const relevance = Math.round(item.score * 100);
  const toggle = (): void =>
    setExpanded(isExpanded ? expanded.filter((other) => other !== id) : [...expanded, id].slice(-KEPT_EXPANDED));
  const exclude = (): void => {
    neighbourOf(document.activeElement, 1)?.focus({ preventScroll: true });
    revise(marking(question, id, 'exclude'));
  };
  return (
    <div
      className={`passage ${answer.linkedId === id ? 'linked' : ''}`}
      data-passage={id}
      {...linkHandlers(answer, id)}
    >
      {item.step === undefined ? (
        <Icon name={icon} className="passage-icon" />
      ) : (
        <span className="node" aria-hidden>
          {item.step}
        </span>
      )}
      <div className="passage-head">
        <button
          type="button"
          className="passage-toggle"
          aria-expanded={isExpanded}
          onClick={toggle}
          onKeyDown={moveFocus}
        >
          {item.step !== undefined && <span className="visually-hidden">Step {item.step}, </span>}
          <strong>{role ?? label}</strong>
          {role && <span className="muted">{label}</span>}
          <time className="truncate" dateTime={item.time} title={`${day(item.time)}, ${clock(item.time)}`}>
            {clock(item.time)}
          </time>
          {isPinned && <Icon name="pinned" label="Pinned" />}
          <span className="passage-figures">
            {count(item.tokens)} tok<span className="visually-hidden">ens, relevance</span> · {relevance}%
          </span>
        </button>
        <div className="passage-actions">
          <IconButton icon="question" label="Why this?" isExpanded={showsWhy} onClick={() => setShowsWhy(!showsWhy)} />
          {canMark && (
            <IconButton
              icon={isPinned ? 'pinned' : 'pin'}
              label="Pin"
              isPressed={isPinned}
              onClick={() => revise(marking(question, id, isPinned ? undefined : 'pin'))}
            />
          )}
          <IconButton icon="go-to-file" label="Open the whole turn" onClick={() => act('open', { id })} />
          {canMark && <IconButton icon="close" label="Exclude" onClick={exclude} />}
        </div>
      </div>
      {later && (
        <button type="button" className="earlier" onClick={() => focusPassage(later.id)}>
          <Icon name="history" /> Earlier: see {day(later.time)}
        </button>
      )}
      <Files item={item} />
      {showsWhy && <Reasons why={why} relevance={relevance} tokens={item.tokens} />}
      {!isExpanded ? (
        <p className={`snippet ${isCode ? 'code' : ''} ${isBest ? 'best' : ''}`} onClick={toggle}>
          <Marked
            text={snippetOf(
              item.kind === 'edit' ? changesIn(text) : text,
              isBest || item.kind === 'edit' ? [] : why.words,
              isCode,
            )}
            words={why.words}
          />
        </p>
      ) : isCode ? (
        <Code item={{ ...item, text }} />
      ) : (
        <Markdown text={text} words={why.words} />
      )}
    </div>
  );
}

function Code({ item: { text, kind, why } }: { item: ContextItem }): ReactNode {
  const changeOf = (line: string): string | undefined =>
    kind === 'edit' ? { '+': 'added', '-': 'removed' }[line[0]] : undefined;
  return (
    <pre>
      {text.split('\n').map((line, at) => (
        <span key={at} className={`line ${changeOf(line) ?? ''}`}>
          <Marked text={`${line}\n`} words={why.words} />
        </span>
      ))}
    </pre>
  );
}

function Reasons({ why, relevance, tokens }: { why: Why; relevance: number; tokens: number }): ReactNode {
  const boosts = (sign: number): string =>
    why.boosts
      .filter(({ value }) => value * sign > 0)
      .map(({ name }) => name)
      .join(', ');
  const facts = Object.entries({
    Relevance: `${relevance}%, for ${count(tokens)} tokens`,
    Words: why.words.join(', '),
    Meaning: why.cosine === undefined ? '' : `similarity ${why.cosine.toFixed(2)}`,
    Topic: why.topic,
    'Raised by': boosts(1),
    'Lowered by': boosts(-1),
  }).filter(([, value]) => value);
  return (
    <div className="reasons">
      <p>{why.summary}</p>
      <dl>
        {facts.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}

/** A folded edit has room for its changed lines. */
function changesIn(edit: string): string {
  const [call, ...lines] = edit.split('\n');
  const changed = [call, ...lines]
    .filter((line) => /^[-+]/.test(line))
    .map((line) => `${line[0]} ${line.slice(1).trim()}`);
  return (changed.length > 0 ? changed : [call, ...lines]).join('\n');
}

function snippetOf(text: string, words: string[], isCode = false): string {
  const flat = isCode ? text.trim().replace(/\n\s*\n/g, '\n') : plainText(text).trim().replace(/\s+/g, ' ');
  const [lead, match] = splitAtWords(flat, words);
  if (!match || lead.length <= LEAD_CHARS) return flat.slice(0, SNIPPET_CHARS).toWellFormed();
  const earliest = lead.length - LEAD_CHARS / 2;
  const start = earliest + lead.slice(earliest).search(/\s/) + 1;
  return `…${flat.slice(start, start + SNIPPET_CHARS)}`.toWellFormed();
}

function moveFocus(event: KeyboardEvent): void {
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step) return;
  event.preventDefault();
  neighbourOf(event.currentTarget, step)?.focus();
}

function neighbourOf(element: Element | null, step: number): HTMLElement | undefined {
  const heads = [...document.querySelectorAll<HTMLElement>('.passage-toggle')];
  return heads[heads.findIndex((head) => head.closest('.passage')?.contains(element)) + step];
}
