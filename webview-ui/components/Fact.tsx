import { useState, type KeyboardEvent, type ReactNode } from 'react';
import type { FactItem } from '../../extension/core/facts/factItem';
import { day, plural } from '../format';
import { navigate } from '../host/navigation';
import { useChange } from '../host/useChange';
import { Button, Icon, IconButton, LinkButton, TextArea } from './controls';
import './Fact.css';
import { FactText } from './FactText';
import { Notice } from './states';

type Source = FactItem['sources'][number];

interface Props {
  fact: FactItem;
  /** What it replaced, the latest first. */
  history?: FactItem[];
  isNew?: boolean;
  onDropped: (fact: FactItem) => void;
}

export function Fact({ fact, history = [], isNew, onDropped }: Props): ReactNode {
  const { id, subject, text, label, time, verdict, sources, gone, otherBranch, status } = fact;
  const [isOpen, setOpen] = useState(false);
  const [isRewording, setRewording] = useState(false);
  const [change, failure] = useChange();
  const keep = (wording?: string): void =>
    void change('keepFact', { id, text: wording }).then((isDone) => isDone && setRewording(false));
  const drop = (): void => void change('dropFact', { id }).then((isDone) => isDone && onDropped(fact));
  return (
    <>
      <div className="fact-head">
        <h3>
          {subject} {isNew && <span className="tag is-new">New</span>}{' '}
          {verdict === 'kept' && <span className="tag">Kept</span>}
        </h3>
        <span className="fact-actions">
          {verdict !== 'kept' && <IconButton icon="check" label="Keep this fact" onClick={() => keep()} />}
          <IconButton icon="edit" label="Reword this fact" onClick={() => setRewording(true)} />
          {verdict !== 'dropped' && <IconButton icon="close" label="Drop this fact" onClick={drop} />}
        </span>
      </div>
      {isRewording ? (
        <Rewording text={text} onSave={keep} onCancel={() => setRewording(false)} />
      ) : (
        <p className={isOpen ? undefined : 'fact-folded'} onClick={() => setOpen(true)}>
          <FactText text={text} />
        </p>
      )}
      {gone && (
        <p className="small fact-doubt">
          <Icon name="warning" />
          <span>Doubtful: the checkout no longer has {gone.join(', ')}.</span>
        </p>
      )}
      <p className="small muted">
        {label.replace('The user’s', 'Your')} ·{' '}
        <LinkButton title="Open the turn that it was learnt from" onClick={() => openTurn(sources[0])}>
          {day(time)}
        </LinkButton>
        {otherBranch && ` · on ${otherBranch}`}
        {status === 'replaced' && ' · since replaced'} ·{' '}
        <button type="button" className="fact-more" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
          {plural(sources.length, 'quote')}
          {history.length > 0 && `, replaced ${history.length}`}
          <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
        </button>
      </p>
      {isOpen && <Grounds sources={sources} history={history} />}
      {failure && <Notice level="error">{failure}</Notice>}
    </>
  );
}

/** The fact has left the list, so the way back stands here. */
export function DroppedNotice({ fact, onClose }: { fact: FactItem; onClose: () => void }): ReactNode {
  const [change, failure] = useChange();
  return (
    <Notice level={failure ? 'error' : 'info'}>
      {failure || 'The fact was dropped.'}{' '}
      <LinkButton onClick={() => void change('keepFact', { id: fact.id }).then((isDone) => isDone && onClose())}>
        Undo, and keep it
      </LinkButton>{' '}
      · <LinkButton onClick={onClose}>Dismiss</LinkButton>
    </Notice>
  );
}

function Grounds({ sources, history }: { sources: Source[]; history: FactItem[] }): ReactNode {
  return (
    <div className="fact-grounds small">
      {sources.map((source, at) => (
        <button key={at} type="button" className="quote" title="Open this turn" onClick={() => openTurn(source)}>
          “<FactText text={source.quote} />” <span className="link-button">{day(source.time)}</span>
        </button>
      ))}
      {history.map(({ id, text, time, sources: [source] }) => (
        <p key={id} className="muted">
          <strong>Replaced</strong> what was said on{' '}
          <LinkButton onClick={() => openTurn(source)}>{day(time)}</LinkButton>: <FactText text={text} />
        </p>
      ))}
    </div>
  );
}

interface RewordingProps {
  text: string;
  onSave: (text: string) => void;
  onCancel: () => void;
}

function Rewording({ text, onSave, onCancel }: RewordingProps): ReactNode {
  const [wording, setWording] = useState(text);
  const canSave = wording.trim() !== '';
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.key === 'Escape') onCancel();
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.stopPropagation();
    if (canSave) onSave(wording);
  };
  return (
    <div className="stack" ref={focusField} onKeyDown={onKeyDown}>
      <TextArea label="Your wording" rows={5} value={wording} onChange={setWording} />
      <div className="row">
        <Button isDisabled={!canSave} onClick={() => onSave(wording)}>
          Save and Keep
        </Button>
        <Button isSecondary onClick={onCancel}>
          Cancel
        </Button>
      </div>
    </div>
  );
}

/** The toolkit draws its field a frame later. */
function focusField(form: HTMLElement | null): void {
  requestAnimationFrame(() => form?.querySelector<HTMLElement>('.field')?.focus());
}

function openTurn({ sessionId, turnKey }: Source): void {
  navigate({ view: 'sessions', session: sessionId, turn: turnKey });
}
