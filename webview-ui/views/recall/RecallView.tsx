import { useEffect, type ReactNode } from 'react';
import { useScope } from '../../components/ScopePicker';
import { Loaded, Loading } from '../../components/states';
import { Welcome } from '../../components/Welcome';
import { run } from '../../host/bridge';
import { useRoute } from '../../host/navigation';
import { useStoredState } from '../../host/storedState';
import { useOperation } from '../../host/useOperation';
import { BLANK, filtersOf, type Revise } from './question';
import { QuestionForm } from './QuestionForm';
import './recall.css';
import { Result } from './Result';
import { Suggestions } from './Suggestions';

const TYPING_PAUSE_MS = 60;

export function RecallView(): ReactNode {
  const [question, setQuestion] = useStoredState('recall.question', BLANK);
  const revise: Revise = (change) => setQuestion((previous) => ({ ...previous, ...change }));
  useRoute('recall', ({ query, mode, session, place }) => {
    if ((query ?? session ?? place) !== undefined) {
      setQuestion({ ...BLANK, budget: question.budget, query: query ?? '', session, place });
    }
    if (mode) revise({ mode });
  });

  const scope = useScope();
  const { query, mode, session, place, also, pin, exclude, chain } = question;
  const budget = question.moreBudget ?? question.budget;
  const isAsked = query.trim() !== '';
  const within = scope.input && { ...(session ? { session } : scope.input), ...filtersOf(question), budget };
  const asked = { query, also, related: true, pin, exclude, ...(mode !== 'search' && { chain }) };
  const operation = useOperation(
    place ? 'why' : isAsked ? mode : 'reconstruct',
    place ? { file: place, budget } : within && (isAsked ? { ...within, ...asked } : session ? within : undefined),
    { delayMs: TYPING_PAUSE_MS },
  );

  const { isEmpty } = scope;
  const canWarmUp = scope.input !== undefined && !isEmpty && !isAsked;
  const project = scope.project?.path;
  useEffect(() => {
    if (canWarmUp) void run('warmUp', { project });
  }, [canWarmUp, project]);

  if (isEmpty) return <Welcome />;
  return (
    <>
      <QuestionForm question={question} revise={revise} scope={scope} />
      <div className="answer" aria-busy={operation.isLoading}>
        {!scope.input ? (
          <Loading />
        ) : !isAsked && !session && !place ? (
          <Suggestions question={question} revise={revise} scope={scope} />
        ) : (
          <Loaded operation={operation}>
            {(context) => (
              <Result context={context} question={question} revise={revise} canMark={isAsked} scope={scope} />
            )}
          </Loaded>
        )}
      </div>
    </>
  );
}
