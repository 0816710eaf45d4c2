import { useState } from 'react';
import type { InputOf } from '../../extension/engine/operations';
import type { ExplorerOperation } from '../../extension/surfaces/vscode/explorer/protocol';
import { run } from './bridge';
import { revision } from './hostState';

type Change = <Name extends ExplorerOperation>(name: Name, input: InputOf<Name>) => Promise<boolean>;

/** Runs operations that change memory, and has all that is on show asked for again. Gives why the last one failed. */
export function useChange(): [change: Change, failure: string] {
  const [failure, setFailure] = useState('');
  const change: Change = async (name, input) => {
    const reply = await run(name, input);
    setFailure(reply.ok ? '' : reply.error.message);
    revision.set(revision.get() + 1);
    return reply.ok;
  };
  return [change, failure];
}
