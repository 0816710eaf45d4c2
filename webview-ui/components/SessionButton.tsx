import type { ReactNode } from 'react';
import { IconButton } from './controls';
import { navigate } from '../host/navigation';

export function SessionButton({ id, label }: { id: string; label: string }): ReactNode {
  return (
    <IconButton icon="comment-discussion" label={label} onClick={() => navigate({ view: 'sessions', session: id })} />
  );
}
