import type { ReactNode } from 'react';
import type { FactShelves } from '../../../extension/engine/operations/browseFacts';
import { LinkButton } from '../../components/controls';
import { FactText } from '../../components/FactText';
import { Notice } from '../../components/states';
import { plural } from '../../format';
import { useChange } from '../../host/useChange';

type Side = FactShelves['conflicts'][number]['later'];

/** One at a time, since settling one may settle others. */
export function Conflicts({ conflicts }: Pick<FactShelves, 'conflicts'>): ReactNode {
  const [change, failure] = useChange();
  const first = conflicts.at(0);
  if (!first) return null;
  const sideOf = (name: string, { id, text, isNote }: Side): ReactNode => (
    <div role="group" aria-label={name}>
      <p>
        <strong>{name}:</strong> <FactText text={text} />
      </p>
      <LinkButton onClick={() => void change(isNote ? 'removeNote' : 'dropFact', { id })}>
        {isNote ? 'Remove this note for good' : 'Drop this one'}
      </LinkButton>
    </div>
  );
  return (
    <Notice level="warning">
      <div className="stack">
        <p>Two things that you keep disagree. Until you drop or reword one, agents are given only the later.</p>
        {sideOf('Earlier', first.earlier)}
        {sideOf('Later', first.later)}
        {conflicts.length > 1 && <p>{plural(conflicts.length - 1, 'more pair')} to settle.</p>}
        {failure && <p role="alert">{failure}</p>}
      </div>
    </Notice>
  );
}
