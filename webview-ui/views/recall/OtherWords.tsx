import { useEffect, useRef, useState, type ReactNode } from 'react';
import { Icon } from '../../components/controls';
import { Notice } from '../../components/states';
import { reword } from '../../host/bridge';
import type { Answer } from './answer';
import { FRESH_ANSWER } from './question';

/** Two ways across the gap between the user's words and the project's. Key it by the question. */
export function OtherWords({ context, question, revise }: Pick<Answer, 'context' | 'question' | 'revise'>): ReactNode {
  const [isRewording, setRewording] = useState(false);
  const [failure, setFailure] = useState('');
  const request = useRef<AbortController>(undefined);
  useEffect(() => (): void => request.current?.abort(), []);
  if (!context.relatedTerms) return null;

  const askModel = async (): Promise<void> => {
    const { signal } = (request.current = new AbortController());
    setRewording(true);
    const reply = await reword(question.query, signal);
    if (signal.aborted) return;
    setRewording(false);
    setFailure(reply.ok ? '' : reply.error.message);
    if (reply.ok) revise({ ...FRESH_ANSWER, also: reply.data });
  };
  return (
    <>
      <div className="other-words" role="group" aria-label="Ask in other words">
        <button type="button" className="reword" disabled={isRewording} onClick={() => void askModel()}>
          <Icon name="sparkle" />
          {isRewording ? 'Rewording…' : 'Reword with Copilot'}
        </button>
        {context.relatedTerms.map((term) => (
          <button
            key={term}
            type="button"
            className="truncate"
            title={`Add “${term}” to the question`}
            onClick={() => revise({ ...FRESH_ANSWER, query: `${question.query.trimEnd()} ${term}` })}
          >
            {term}
          </button>
        ))}
      </div>
      {failure && <Notice level="warning">{failure}</Notice>}
    </>
  );
}
