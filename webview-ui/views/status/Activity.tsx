import { useState, type ReactNode } from 'react';
import { IconButton } from '../../components/controls';
import { Entries } from '../../components/Entries';
import { useScope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Loaded, Notice } from '../../components/states';
import { moment, plural } from '../../format';
import { run } from '../../host/bridge';
import { useOperation } from '../../host/useOperation';

const MOST_ENTRIES = 50;

export function Activity(): ReactNode {
  const { input } = useScope();
  const activity = useOperation('activity', input && { ...input, limit: MOST_ENTRIES }, { isLive: true });
  const [failure, setFailure] = useState('');
  const judge = async (id: string, undo: boolean): Promise<void> => {
    const reply = await run('mute', { id, undo });
    setFailure(reply.ok ? '' : reply.error.message);
    activity.retry();
  };
  const tokens = activity.data?.entries.reduce((sum, entry) => sum + entry.tokens, 0);
  return (
    <Section id="status.activity" title="Activity" detail={tokens ? plural(tokens, 'token') : undefined}>
      {failure && <Notice level="error">{failure}</Notice>}
      <Loaded operation={activity}>
        {({ entries }) => (
          <Entries
            entries={entries}
            keyOf={({ time, why }) => time + why}
            whenEmpty="What Retrace gives to a connected agent in this project is listed here."
          >
            {({ agent, time, why, tokens: spent, given }) => (
              <>
                <div className="row entry-head">
                  <span className="grow truncate">{agent}</span>
                  <span className="muted small">{moment(time)}</span>
                </div>
                <p className="muted small">
                  {why} · {plural(spent, 'token')}
                </p>
                {given.map(({ kind, id, preview, isMuted }) => (
                  <div key={id} className="row small given">
                    <span className={`grow truncate ${isMuted ? 'is-muted' : ''}`} title={preview}>
                      {preview}
                    </span>
                    {kind !== 'standing' && (
                      <IconButton
                        icon={isMuted ? 'discard' : 'thumbsdown'}
                        label={isMuted ? 'Let it come back' : 'Not useful'}
                        onClick={() => void judge(id, isMuted)}
                      />
                    )}
                  </div>
                ))}
              </>
            )}
          </Entries>
        )}
      </Loaded>
    </Section>
  );
}
