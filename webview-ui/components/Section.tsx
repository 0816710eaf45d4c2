import type { ReactNode } from 'react';
import { useStoredState } from '../host/storedState';
import { Icon } from './controls';

interface Props {
  /** Under which it is remembered whether the section is open. */
  id: string;
  title: string;
  detail?: ReactNode;
  actions?: ReactNode;
  startsOpen?: boolean;
  /** For a section that others open too. It then remembers nothing itself. */
  state?: [boolean, (isOpen: boolean) => void];
  children: ReactNode;
}

/** Folds as the sections of VS Code's sidebar do. */
export function Section({ id, title, detail, actions, startsOpen = true, state, children }: Props): ReactNode {
  const stored = useStoredState(`section.${id}`, startsOpen);
  const [isOpen, setOpen] = state ?? stored;
  return (
    <section className="section" aria-label={title}>
      <div className="section-head">
        <h2>
          <button type="button" aria-expanded={isOpen} onClick={() => setOpen(!isOpen)}>
            <Icon name={isOpen ? 'chevron-down' : 'chevron-right'} />
            <span className="section-title">{title}</span>
            <span className="section-detail truncate">{detail}</span>
          </button>
        </h2>
        {actions}
      </div>
      {isOpen && <div className="section-body">{children}</div>}
    </section>
  );
}
