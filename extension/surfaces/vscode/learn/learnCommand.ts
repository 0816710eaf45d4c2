import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';
import { projectNameOf } from '../../../core/projects';
import { plainText } from '../../../core/text/plainText';
import { plural, shorten } from '../../../core/text/shorten';
import { countTokens } from '../chat/room';
import { notify } from '../display/notifications';
import { inert } from '../display/wording';
import type { Memories } from '../memory/memories';
import type { Memory } from '../memory/memory';
import { currentScope, scopeOf, type Scope } from '../memory/scope';
import { askModel } from '../model/askModel';
import { answerTo } from '../upkeep/choices';
import { dataOf, withProgress } from '../upkeep/requests';
import { Batch, type Learner, type Outcome } from './batch';
import { BATCH, partSizeFor, planOf, type Plan, type PlannedSession } from './plan';

const TITLE = 'Learn from My Sessions';
const ALL_PROJECTS = '*';
const TITLE_CHARACTERS = 70;
const JUSTIFICATION = 'Retrace sends a redacted digest of each session that you chose, to have its facts written down.';
const NO_MODEL =
  'This editor has no chat model. Sign in to Copilot, or learn in another way: run “retrace learn --model COMMAND” in a terminal, or ask a connected agent to learn from your sessions.';
const SHOW_FACTS = { title: 'Show Facts', command: 'retrace.openExplorer', argument: { view: 'facts' } } as const;

type Model = vscode.LanguageModelChat;

/** Learns a batch of sessions with the editor's model, once the user has seen what that would send. */
export class LearnCommand {
  private isRunning = false;

  constructor(private readonly memories: Memories) {}

  /** @param project A project's path, or `*` for all. The default is the open folder's. */
  async run(project?: string): Promise<void> {
    const memory = this.memories.current;
    if (memory.kind === 'sample')
      throw new RetraceError('invalid-input', 'The sample has its facts already. Leave it to learn from your own.');
    const model = (await memory.models.settled()) ?? (await memory.models.ask());
    if (!model) return notify('Warning', NO_MODEL, { title: 'Connect an Agent', command: 'retrace.connectAgent' });

    await memory.applySettings();
    await memory.indexing.keepCurrent();
    const scope = project ? scopeOf({ folder: project === ALL_PROJECTS ? undefined : project }) : currentScope(memory);
    // One more than a batch, to know whether any are left.
    const { pending } = await withProgress('Estimating…', (signal) =>
      memory.client.run('learn', { ...scope, limit: BATCH.sessions + 1 }, { signal }),
    );
    if (pending.length === 0) return notify('Information', 'Retrace has nothing new to learn.', SHOW_FACTS);

    const agreed = await agreeOn(memory, model, pending, scope);
    if (this.isRunning) throw new RetraceError('store-busy', 'It is learning already. Stop that, or let it finish.');
    this.isRunning = true;
    const outcome = await learnWithProgress(memory, agreed).finally(() => (this.isRunning = false));
    report(outcome, pending.length > outcome.sessions, project);
  }
}

interface Agreed {
  model: Model;
  partSize: number;
  plan: Plan;
}

async function agreeOn(memory: Memory, model: Model, pending: PlannedSession[], scope: Scope): Promise<Agreed> {
  const partSize = partSizeFor(model.maxInputTokens);
  const plan = planOf(pending, partSize ?? Infinity);
  const count = plural(plan.sessions.length, 'session');
  const start: vscode.QuickPickItem = {
    label: `$(sparkle) Learn from ${count}`,
    description: `about ${plural(plan.tokens, 'token')}, and the replies`,
    detail: inert(`Sends a redacted digest of each to ${model.name}. Its provider may bill you for that.`),
  };
  const change: vscode.QuickPickItem = {
    label: '$(arrow-swap) Choose another model…',
    description: inert(partSize ? `now ${model.name}` : `${model.name} takes too few tokens for a request`),
  };
  const isCapped = plan.sessions.length < pending.length;
  const items: vscode.QuickPickItem[] = [
    ...(partSize ? [start] : []),
    change,
    {
      label: isCapped ? 'the newest; older ones come next time' : 'sessions',
      kind: vscode.QuickPickItemKind.Separator,
    },
    ...plan.sessions.map(({ title, tokens }) => ({
      label: inert(shorten(plainText(title), TITLE_CHARACTERS)) || 'Untitled session',
      description: plural(tokens, 'token'),
    })),
  ];
  const title = inert(`Retrace: ${TITLE} in ${scope.project ? projectNameOf(scope.project) : 'all projects'}`);
  const chosen = await answerTo(
    vscode.window.showQuickPick(items, { title, placeHolder: 'Nothing has been sent yet.' }),
  );
  if (chosen === start && partSize) return { model, partSize, plan };
  return agreeOn(memory, (chosen === change && (await memory.models.ask())) || model, pending, scope);
}

async function learnWithProgress({ client }: Memory, { model, partSize, plan }: Agreed): Promise<Outcome> {
  const { config } = await dataOf(client.run('configure', {}));
  // The editor draws a text as the label of the button, though its typings allow only a boolean.
  const cancellable = 'Stop' as unknown as boolean;
  const options = { location: vscode.ProgressLocation.Notification, title: 'Retrace', cancellable };
  return vscode.window.withProgress(options, (bar, token) => {
    const learner: Learner = {
      partSize,
      ask: (prompt) =>
        askModel(model, { prompt, justification: JUSTIFICATION, patienceMs: 1000 * config['learn.timeout'], token }),
      countTokens: (text) => countTokens(model, text),
    };
    const total = plan.sessions.length;
    return new Batch(client, learner, () => token.isCancellationRequested).run(plan.sessions, (done, { learnt }) =>
      bar.report({
        message: inert(
          `Learning session ${done + 1} of ${total} with ${model.name}. ${plural(learnt, 'fact')} so far.`,
        ),
        increment: done === 0 ? 0 : 100 / total,
      }),
    );
  });
}

function report(
  { sessions, learnt, refused, tokens, failures, halt }: Outcome,
  hasMore: boolean,
  project?: string,
): void {
  const first = failures.at(0);
  const message = [
    halt?.message,
    `Retrace learnt ${plural(learnt, 'fact')} from ${plural(sessions, 'session')}, in ${plural(tokens, 'token')}.`,
    refused > 0 && `It refused ${refused} that the sessions do not bear out.`,
    first &&
      `${plural(failures.length, 'session')} failed, and will be tried again. “${shorten(first.session.title, TITLE_CHARACTERS)}”: ${first.message}`,
  ];
  notify(
    first || halt?.isFault ? 'Warning' : 'Information',
    message.filter(Boolean).join(' '),
    SHOW_FACTS,
    ...(hasMore ? [{ title: 'Go On…', command: 'retrace.learn', argument: project } as const] : []),
  );
}
