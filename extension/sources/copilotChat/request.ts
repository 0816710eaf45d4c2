import type { SessionFacts, TokenUsage, Turn } from '../../core/sessions/session';
import { asInteger, asObject, asObjects, asString, type JsonObject } from '../../core/json';
import { settleCall, type TurnBody } from '../turns/calls';
import { contentHash, endsWithUuid } from '../turns/keys';
import { responseSteps } from './response';
import { describeInvocation, resultOf, typedWith, type Invocation } from './tools';

/** A value of `modelState`. */
const CANCELLED = 2;

type PlacedTurn = [SessionFacts, Turn];

interface Subagent {
  facts: SessionFacts;
  task: Turn;
  report?: Turn;
  calls: Turn[];
}

export function promptOf(request: JsonObject): string | undefined {
  return (asString(request.message) ?? asString(asObject(request.message).text))?.trim();
}

/** The turns of one prompt and its response, then those of the subagents that it started. */
export function requestTurns(
  request: JsonObject,
  session: SessionFacts,
  timeMs: number,
  report: (message: string) => void,
): PlacedTurn[] {
  if (isPutToRetrace(request)) return [];
  const result = asObject(request.result);
  const metadata = asObject(result.metadata);
  const model = asString(metadata.resolvedModel) ?? asString(request.modelId)?.replace(/^copilot\//, '');
  const prompt = promptOf(request);
  const requestId = asString(request.requestId) ?? contentHash(prompt, timeMs);
  const requestKey = endsWithUuid(requestId) ? requestId : `${session.id}:${requestId}`;
  const turnOf = (id: string, body: TurnBody): Turn => ({ key: `${requestKey}:${id}`, timeMs, ...body });

  const turns: Turn[] = [];
  const subagents = new Map<unknown, Subagent>();
  let latestSubagent: Subagent | undefined;
  if (prompt)
    turns.push({ key: requestKey, timeMs, kind: request.isSystemInitiated ? 'tool' : 'prompt', text: prompt });

  for (const step of responseSteps(request)) {
    if ('prose' in step) {
      turns.push(turnOf(step.id, { kind: 'reply', text: step.prose, model }));
      continue;
    }
    const { invocation } = step;
    const turn = turnOf(step.id, { ...describeInvocation(invocation, session.cwd), tool: invocation.name, model });
    const outcome = resultOf(invocation);
    if (outcome) settleCall(turn, outcome, report);
    const callerId = asString(invocation.part.subAgentInvocationId);
    const caller = callerId ? (subagents.get(callerId) ?? latestSubagent) : undefined;
    const siblings = caller?.calls ?? turns;
    siblings.push(turn);

    const typed = outcome && typedWith(invocation, outcome);
    if (typed) siblings.push(turnOf(`${step.id}:answer`, { kind: 'prompt', text: typed }));
    if (turn.kind !== 'task') continue;
    latestSubagent = {
      facts: subagentFacts(caller?.facts ?? session, step.id, turn, invocation),
      task: turn,
      calls: [],
    };
    subagents.set(step.id, latestSubagent);
    if (outcome?.outcome === 'ok' && outcome.text.trim()) {
      latestSubagent.report = turnOf(`${step.id}:report`, { kind: 'report', text: outcome.text.trim() });
      siblings.push(latestSubagent.report);
    }
  }

  // Counts can arrive while the response streams, so they go on a turn that later parts do not displace.
  const first = turns.find(({ key }) => key !== requestKey) ?? (request.result ? turns.at(0) : undefined);
  if (first) first.usage = usageOf(request, asObject(result.usage), metadata);
  for (const summary of summariesOf(metadata)) {
    const id = contentHash(summary);
    turns.push(turnOf(`compaction:${id}`, { kind: 'compaction', text: '' }));
    turns.push(turnOf(`summary:${id}`, { kind: 'summary', text: summary }));
  }
  const failure = failureOf(request, asObject(result.errorDetails));
  if (failure) turns.push(turnOf('error', { kind: 'error', text: failure, outcome: 'failed' }));

  return turns.map((turn): PlacedTurn => [session, turn]).concat([...subagents.values()].flatMap(subagentTurns));
}

function isPutToRetrace(request: JsonObject): boolean {
  const { id, extensionId } = asObject(request.agent);
  const extension = asString(extensionId) ?? asString(asObject(extensionId).value);
  return id === 'retrace.chat' || extension?.toLowerCase() === 'retrace.retrace';
}

function subagentFacts(parent: SessionFacts, id: string, task: Turn, { part, call }: Invocation): SessionFacts {
  const data = asObject(part.toolSpecificData);
  return {
    id: `${parent.id}/${id}`,
    source: parent.source,
    cwd: parent.cwd,
    parentId: parent.id,
    parentTurnKey: task.key,
    agentType: asString(data.agentName) ?? asString(call?.input.agentName) ?? 'subagent',
    title: asString(data.description) ?? asString(call?.input.description),
  };
}

/** Without calls of its own, a subagent has nothing that the parent's task and report lack. */
function subagentTurns({ facts, task, report, calls }: Subagent): PlacedTurn[] {
  if (calls.length === 0) return [];
  task.subagentId = facts.id;
  const { timeMs } = task;
  const turns: Turn[] = [{ key: `${task.key}:instructions`, kind: 'task', timeMs, text: task.text }, ...calls];
  if (report) {
    report.subagentId = facts.id;
    turns.push({ key: `${task.key}:conclusion`, kind: 'reply', timeMs, text: report.text });
  }
  return turns.map((turn) => [facts, turn]);
}

function usageOf(...candidates: JsonObject[]): TokenUsage | undefined {
  const first = (counts: unknown[]): number => counts.map(asInteger).find(Boolean) ?? 0;
  const promptTokens = first(candidates.map((fields) => fields.promptTokens));
  const outputTokens = first(candidates.map((fields) => fields.completionTokens ?? fields.outputTokens));
  return promptTokens + outputTokens > 0 ? { promptTokens, outputTokens } : undefined;
}

/** A long request can be compacted more than once. Older versions keep only the last summary. */
function summariesOf(metadata: JsonObject): string[] {
  return asObjects(metadata.summaries ?? [metadata.summary]).flatMap(({ text }) => asString(text) ?? []);
}

/** Cancelling is no failure, though it leaves error details. */
function failureOf(request: JsonObject, details: JsonObject): string | undefined {
  const isCancelled =
    request.isCanceled === true || asObject(request.modelState).value === CANCELLED || details.code === 'canceled';
  return isCancelled ? undefined : asString(details.message);
}
