import { useState, type ReactNode } from 'react';
import { LinkButton } from './controls';
import { count } from '../format';
import './Entries.css';

const FIRST_ENTRIES = 5;
const MORE_ENTRIES = 50;

interface Props<Entry> {
  entries: Entry[];
  keyOf: (entry: Entry) => string;
  whenEmpty: string;
  children: (entry: Entry) => ReactNode;
}

/** The first few of a list, and more on request. */
export function Entries<Entry>({ entries, keyOf, whenEmpty, children }: Props<Entry>): ReactNode {
  const [limit, setLimit] = useState(FIRST_ENTRIES);
  if (entries.length === 0) return <p className="muted small">{whenEmpty}</p>;
  return (
    <>
      <ul className="entries">
        {entries.slice(0, limit).map((entry) => (
          <li key={keyOf(entry)}>{children(entry)}</li>
        ))}
      </ul>
      {entries.length > limit && (
        <p className="small">
          <LinkButton onClick={() => setLimit(limit + MORE_ENTRIES)}>
            Show {count(Math.min(MORE_ENTRIES, entries.length - limit))} more
          </LinkButton>
        </p>
      )}
    </>
  );
}
