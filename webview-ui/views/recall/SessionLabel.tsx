import type { ReactNode } from 'react';
import type { ContextItem } from '../../../extension/core/answers/context';
import { Icon } from '../../components/controls';
import { day, sourceLabel } from '../../format';
import { navigate } from '../../host/navigation';

export function SessionLabel({
  sessionId,
  item,
  icon,
  prefix,
}: {
  sessionId: string;
  item?: ContextItem;
  icon: string;
  prefix?: string;
}): ReactNode {
  const title = item?.sessionTitle ?? 'A session with no step included';
  return (
    <button
      type="button"
      className="session-label"
      title={`Show the session: ${title}`}
      onClick={() => navigate({ view: 'sessions', session: sessionId })}
    >
      <Icon name={icon} />
      <span className="truncate">
        {prefix}
        {title}
      </span>
      {item && (
        <span className="truncate muted">
          {[
            day(item.time),
            item.project.split('/').at(-1),
            item.agent === 'main' ? sourceLabel(item.source) : item.agent,
          ].join(' · ')}
        </span>
      )}
    </button>
  );
}
