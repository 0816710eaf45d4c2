import type { ReactNode } from 'react';
import { Button, IconButton } from '../../components/controls';
import { useScope } from '../../components/ScopePicker';
import { Section } from '../../components/Section';
import { Loaded, Notice } from '../../components/states';
import { count, plural } from '../../format';
import { act } from '../../host/bridge';
import { useHost } from '../../host/hostState';
import { useRoute } from '../../host/navigation';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { BLANK_REQUEST, ReaderForm, RequestForm } from './RequestForm';
import { roleLabel } from './roleLabel';
import { Shares } from './Shares';
import './briefing.css';

const TYPING_PAUSE_MS = 120;

export function BriefingView(): ReactNode {
  const { editorWindows } = useHost();
  const scope = useScope({ keepsToFolder: true });
  const [request, setRequest] = useStoredState('briefing.request', BLANK_REQUEST);
  useRoute('briefing', ({ session }) => session && setRequest({ ...request, session, reader: 'new' }));

  const { data: choices } = useOperation('roles', {});
  const named = useOperation('usage', request.session ? { session: request.session } : undefined);
  const session = named.data?.session;
  const place = session ? { project: session.project } : scope.input;
  const role = choices?.roles.find(({ name }) => name === request.role);
  const isNew = request.reader === 'new';
  const briefing = useOperation(
    'brief',
    place && !named.isLoading
      ? {
          ...place,
          editorWindows,
          query: request.task.trim() || undefined,
          role: role?.name,
          model: request.model || undefined,
          session: session?.id,
          handoff: isNew,
        }
      : undefined,
    { delayMs: request.task ? TYPING_PAUSE_MS : 0 },
  );
  const { data } = briefing;
  const deliver = (to: 'clipboard' | 'chat'): void =>
    data && act('deliver', { to, text: data.text, tokens: data.tokens });

  return (
    <>
      <div className="scroll briefing">
        <div className="briefing-request">
          {scope.input && <RequestForm {...{ request, scope, session }} onChange={setRequest} />}
        </div>
        <div className="briefing-preview">
          <Section
            id="briefing.preview"
            title="Preview"
            detail={data && `${count(data.tokens)} of ${plural(data.budget, 'token')}`}
            actions={
              <IconButton
                icon="settings-gear"
                label="Change the budget"
                onClick={() => act('openSettings', { setting: 'retrace.budget' })}
              />
            }
          >
            <Loaded operation={briefing}>
              {({ text, warnings }) => (
                <div className="stack">
                  {warnings.map((warning) => (
                    <Notice key={warning}>{warning}</Notice>
                  ))}
                  {text && (
                    <pre role="group" aria-label="Text of the briefing" aria-busy={briefing.isLoading} tabIndex={0}>
                      {text}
                    </pre>
                  )}
                </div>
              )}
            </Loaded>
          </Section>
        </div>
        <div>
          <Section
            id="briefing.reader"
            title="Role and shares"
            startsOpen={false}
            detail={data && roleLabel(data.role)}
          >
            <div className="stack">
              {choices && <ReaderForm {...{ request, choices, session }} onChange={setRequest} />}
              {data && (
                <Shares briefing={data} role={choices?.roles.find(({ name }) => name === data.role)} isNew={isNew} />
              )}
            </div>
          </Section>
        </div>
      </div>
      <div className="briefing-delivery row padded">
        <Button icon="copy" isDisabled={!data?.text} onClick={() => deliver('clipboard')}>
          Copy
        </Button>
        <Button icon="comment-discussion" isSecondary isDisabled={!data?.text} onClick={() => deliver('chat')}>
          Send to Chat
        </Button>
      </div>
    </>
  );
}
