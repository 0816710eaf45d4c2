import { useEffect, useRef, useState, type ReactNode } from 'react';
import { useScope } from '../../components/ScopePicker';
import { Empty, Loading } from '../../components/states';
import { Welcome } from '../../components/Welcome';
import { useRoute } from '../../host/navigation';
import { useStoredState } from '../../host/storedState';
import { Browser } from './Browser';
import { FileHistory, type FileQuery } from './FileHistory';
import { SessionPage } from './SessionPage';
import './sessions.css';

/** A list and the open session: side by side where there is room, else one over the other. */
export function SessionsView(): ReactNode {
  const scope = useScope();
  const [sessionId, setSessionId] = useStoredState('sessions.open', '');
  const [file, setFile] = useStoredState<FileQuery | null>('sessions.file', null);
  const [target, setTarget] = useState<{ session?: string; turn?: string }>({});
  const listPane = useRef<HTMLDivElement>(null);
  const opener = useRef<Element>(null);

  const showFile = (query: FileQuery | null): void => {
    setFile(query);
    setSessionId('');
  };
  const open = (id: string): void => {
    opener.current = document.activeElement;
    setTarget({});
    setSessionId(id);
  };
  useRoute('sessions', (route) => {
    if (route.file) showFile({ file: route.file });
    if (route.session) setSessionId(route.session);
    setTarget(route);
  });
  useEffect(() => {
    const element = opener.current;
    if (!sessionId && element instanceof HTMLElement && listPane.current?.contains(element)) element.focus();
  }, [sessionId]);

  const turn = target.session === sessionId ? target.turn : undefined;
  if (!scope.input) return <Loading />;
  if (scope.isEmpty) return <Welcome />;
  return (
    <div className={sessionId ? 'sessions has-session' : 'sessions'}>
      <div className="sessions-list" ref={listPane}>
        {file ? (
          <FileHistory key={file.file} query={file} onOpen={open} onBack={() => setFile(null)} />
        ) : (
          <Browser scope={scope} onOpen={open} onShowFile={showFile} />
        )}
      </div>
      <div className="sessions-page">
        {sessionId ? (
          <SessionPage
            key={`${sessionId} ${turn}`}
            id={sessionId}
            turn={turn}
            onOpen={setSessionId}
            onShowFile={showFile}
            onBack={() => setSessionId('')}
          />
        ) : (
          <Empty icon="comment-discussion" title="Choose a session">
            <p>Its turns, its files and how its context filled are shown here.</p>
          </Empty>
        )}
      </div>
    </div>
  );
}
