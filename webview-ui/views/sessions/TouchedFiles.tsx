import { useState, type ReactNode } from 'react';
import type { TouchedFile } from '../../../extension/core/sessions/touchedFiles';
import { Icon, IconButton, LinkButton } from '../../components/controls';
import { count } from '../../format';
import { act } from '../../host/bridge';
import type { FileQuery } from './FileHistory';
import { folderOf, nameOf } from './paths';
import { touchesOf } from './SessionList';

const FIRST_FILES = 5;

interface Props {
  project: string;
  files: TouchedFile[];
  onShowFile: (query: FileQuery) => void;
}

export function TouchedFiles({ project, files, onShowFile }: Props): ReactNode {
  const [showsAll, setShowsAll] = useState(false);
  return (
    <>
      {(showsAll ? files : files.slice(0, FIRST_FILES)).map((file) => {
        const { path } = file;
        const absolute = /^(?:\/|[a-z]:|~)/i.test(path) ? path : `${project}/${path}`;
        return (
          <div key={path} className="line">
            <button type="button" className="row grow" title={path} onClick={() => act('openFile', { project, path })}>
              <Icon name={file.edits > 0 ? 'edit' : 'file'} />
              <span className="grow truncate">
                {nameOf(path)} <span className="muted small">{folderOf(path)}</span>
              </span>
              <span className="muted small">{touchesOf(file)}</span>
            </button>
            <IconButton
              icon="history"
              label={`Sessions that touched ${nameOf(path)}`}
              onClick={() => onShowFile({ file: absolute, project })}
            />
          </div>
        );
      })}
      {files.length > FIRST_FILES && (
        <p className="small">
          <LinkButton onClick={() => setShowsAll(!showsAll)}>
            {showsAll ? 'Show fewer' : `Show all ${count(files.length)}`}
          </LinkButton>
        </p>
      )}
    </>
  );
}
