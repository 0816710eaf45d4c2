import { useState, type ReactNode } from 'react';
import type { FactItem } from '../../../extension/core/facts/factItem';
import { DroppedNotice, Fact } from '../../components/Fact';
import { Section } from '../../components/Section';

/** The facts that the answer leads with. */
export function Facts({ facts }: { facts: FactItem[] }): ReactNode {
  const [dropped, setDropped] = useState<FactItem>();
  return (
    <>
      {dropped && <DroppedNotice fact={dropped} onClose={() => setDropped(undefined)} />}
      {facts.length > 0 && (
        <Section id="recall.facts" title="Facts" detail={facts.length}>
          <ul className="entries">
            {facts.map((fact) => (
              <li key={fact.id}>
                <Fact fact={fact} onDropped={setDropped} />
              </li>
            ))}
          </ul>
        </Section>
      )}
    </>
  );
}
