import type { ReactNode } from 'react';
import type { ContextItem } from '../../../extension/core/answers/context';
import { Icon, LinkButton } from '../../components/controls';
import { STALENESS_REMARKS } from '../../format';
import { act } from '../../host/bridge';

const MOST_FILES = 3;

/** The files that a passage edited or read. Each opens at the edit, and one that has moved on says so. */
export function Files({ item: { files = [], project, text, kind, staleness } }: { item: ContextItem }): ReactNode {
  if (files.length === 0) return null;
  const edit = kind === 'edit' ? text : undefined;
  return (
    <div className="row wrap small passage-files">
      {files.slice(0, MOST_FILES).map((path) => {
        const name = path.replace(/^.*[\\/]/, '');
        return (
          <span key={path} className="truncate" title={path}>
            {staleness === 'file-gone' ? (
              name
            ) : (
              <LinkButton onClick={() => act('openFile', { project, path, edit })}>{name}</LinkButton>
            )}
          </span>
        );
      })}
      {staleness && (
        <span className="earlier">
          <Icon name="history" /> {STALENESS_REMARKS[staleness]}
        </span>
      )}
    </div>
  );
}
