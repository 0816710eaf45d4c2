import { useState, type ReactNode } from 'react';
import type { SessionDetail } from '../../../extension/engine/operations/session';
import { Button, Icon, IconButton, LinkButton } from '../../components/controls';
import { Section } from '../../components/Section';
import { Empty, Loaded } from '../../components/states';
import { ZONE_LABELS } from '../../components/ZoneGauge';
import { clock, count, day, plural, sourceLabel } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { navigate } from '../../host/navigation';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import type { FileQuery } from './FileHistory';
import { PageTitle } from './PageTitle';
import { nameOf } from './paths';
import { TouchedFiles } from './TouchedFiles';
import { Turns } from './Turns';
import { UsageChart } from './UsageChart';

/** A live session is fetched anew at each turn, so a long one comes a page at a time. */
const PAGE_TURNS = 500;

interface Props {
  id: string;
  /** The key of the turn to open at. */
  turn?: string;
  onOpen: (sessionId: string) => void;
  onShowFile: (query: FileQuery) => void;
  onBack: () => void;
}

export function SessionPage({ id, turn, onOpen, onShowFile, onBack }: Props): ReactNode {
  const { editorWindows } = useHost();
  const [page, setPage] = useStoredState('sessions.page', { id, offset: 0 });
  const [sought, setSought] = useState(turn);
  const place = { offset: page.id === id ? page.offset : 0, turn: sought };
  const operation = useOperation('session', { id, ...place, limit: PAGE_TURNS, editorWindows });
  const turnPage = (offset: number): void => {
    setSought(undefined);
    setPage({ id, offset });
  };
  const { data, error } = operation;
  const parentId = data?.session.parentId;
  const goBack = parentId ? (): void => onOpen(parentId) : onBack;
  return (
    <div className="session" onKeyDown={({ key }) => key === 'Escape' && goBack()}>
      <div className="page-head padded">
        <PageTitle
          title={data ? data.session.title || 'Untitled session' : 'Session'}
          backLabel={parentId ? 'Back to the main session' : 'Back to the list'}
          onBack={goBack}
        />
        {data && <Facts {...data} />}
        {data && <Actions {...data} />}
      </div>
      {error?.code === 'not-found' ? (
        <Empty icon="circle-slash" title="This session is not in memory">
          <LinkButton onClick={onBack}>Back to the list</LinkButton>
        </Empty>
      ) : (
        <Loaded operation={operation}>
          {(detail) => (
            <Turns
              key={detail.turns.at(0)?.key}
              detail={detail}
              sought={sought}
              onOpen={onOpen}
              end={pagerOf(detail, 'end')}
            >
              <Overview {...{ detail, onOpen, onShowFile }} />
              <div className="turns-head row">
                <h2 className="section-title grow">Turns</h2>
                {pagerOf(detail, 'start') ?? <span className="muted small">{count(detail.session.turns)}</span>}
              </div>
            </Turns>
          )}
        </Loaded>
      )}
    </div>
  );

  function pagerOf({ session: { turns }, offset }: SessionDetail, place: 'start' | 'end'): ReactNode {
    if (turns <= PAGE_TURNS && offset === 0) return undefined;
    const next = offset + PAGE_TURNS;
    return (
      <div className={`row small pager-${place}`}>
        {offset > 0 && (
          <IconButton icon="chevron-left" label="Earlier turns" onClick={() => turnPage(offset - PAGE_TURNS)} />
        )}
        <span className="muted">{`${count(Math.min(offset + 1, turns))}–${count(Math.min(next, turns))} of ${count(turns)}`}</span>
        {next < turns && <IconButton icon="chevron-right" label="Later turns" onClick={() => turnPage(next)} />}
      </div>
    );
  }
}

function Facts({ session }: SessionDetail): ReactNode {
  const { source, agent, parentId, project, branch, startedAt, endedAt } = session;
  const [start, end] = [startedAt, endedAt].map((time) => `${day(time)}, ${clock(time)}`);
  const until = day(endedAt) === day(startedAt) ? clock(endedAt) : end;
  return (
    <div className="session-facts muted small">
      <span>{parentId ? `${sourceLabel(source)} subagent: ${agent}` : sourceLabel(source)}</span>
      <span>{start === end ? start : `${start} – ${until}`}</span>
      <span className="truncate" title={`${project}\n${branch ?? ''}`}>
        {nameOf(project)}
        {branch && <Icon name="git-branch" className="inline-icon" />}
        {branch}
      </span>
    </div>
  );
}

function Actions({ session: { id }, resumeCommand }: SessionDetail): ReactNode {
  return (
    <div className="session-actions">
      <Button onClick={() => navigate({ view: 'recall', session: id })}>Recall from here</Button>
      <span className="grow" />
      <IconButton
        icon="copy"
        label="Copy a handoff for a new chat"
        onClick={() => act('command', { command: 'retrace.copyHandoff', argument: id })}
      />
      {resumeCommand && (
        <IconButton
          icon="terminal"
          label="Copy the resume command"
          onClick={() => act('copyText', { text: resumeCommand, what: 'the resume command' })}
        />
      )}
      <IconButton icon="go-to-file" label="Open as a document" onClick={() => act('open', { id })} />
      <IconButton
        icon="export"
        label="Export as Markdown…"
        onClick={() => act('command', { command: 'retrace.exportSession', argument: id })}
      />
      <IconButton
        icon="trash"
        label="Forget this session…"
        onClick={() => act('command', { command: 'retrace.forget', argument: id })}
      />
    </div>
  );
}

function Overview({
  detail: { session, usage, files, subagents },
  onOpen,
  onShowFile,
}: { detail: SessionDetail } & Pick<Props, 'onOpen' | 'onShowFile'>): ReactNode {
  const standing = `${ZONE_LABELS[usage.zone]}, ${usage.isEstimate ? '≈ ' : ''}${Math.floor(usage.usagePercent)}%`;
  return (
    <>
      <Section id="session.usage" title="Context" detail={standing}>
        <UsageChart usage={usage} />
        <p className="small">
          <LinkButton onClick={() => navigate({ view: 'briefing', session: session.id })}>
            Write a briefing from this session
          </LinkButton>
        </p>
      </Section>
      {files.length > 0 && (
        <Section id="session.files" title="Files" detail={count(files.length)}>
          <TouchedFiles project={session.project} files={files} onShowFile={onShowFile} />
        </Section>
      )}
      {subagents.length > 0 && (
        <Section id="session.subagents" title="Subagents" detail={count(subagents.length)} startsOpen={false}>
          {subagents.map(({ id, agent, title, turns }) => (
            <div key={id} className="line">
              <button type="button" className="row grow" title={title} onClick={() => onOpen(id)}>
                <Icon name="hubot" />
                <span className="grow truncate">
                  {agent} <span className="muted small">{title}</span>
                </span>
                <span className="muted small">{plural(turns, 'turn')}</span>
              </button>
            </div>
          ))}
        </Section>
      )}
    </>
  );
}
