import type { Config } from '../../core/config';
import type { Context, Quality } from '../../core/answers/context';
import { failureOf, RetraceError, type Envelope } from '../../core/envelope';
import { plural, shorten } from '../../core/text/shorten';
import { shrinkBudget } from '../../core/tools/shrink';
import {
  callsTo,
  finishCall,
  guidanceAfter,
  percentUsed,
  shrinksNextCall,
  startCall,
  type Tracker,
} from '../../core/tools/tracker';
import { recordActivity, type Given } from '../../store/activityLog';
import type { Engine } from '../engine';
import { runOperation } from '../operations/runOperation';
import { USUAL_WHY_BUDGET } from '../operations/why';
import { askingSessionOf } from '../questions/askingSession';
import type { Caller } from '../scope/caller';
import { accept } from './accept';
import { MAX_TOOL_BUDGET, type Tool } from './definitions';
import { presentData, QUOTED_RECORD } from './present';
import { viewFor } from '../gate/outgoing';
import type { Briefing } from '../operations/brief';
import { givenOf } from '../hooks/pushes';

const WINDOW_MS = 60_000;
const LIST_ESTIMATE_TOKENS = 800;

export interface ToolCall extends Caller {
  tool: string;
  input: unknown;
  /** A chat request, which has a tracker of its own until `endRequest`. Other calls share one for each minute. */
  request?: { id: string; windowTokens: number; usedTokens: number };
}

export interface ToolResult {
  ok: boolean;
  /** What the model is given: `{ok, data | error, guidance, usage}` as JSON. */
  text: string;
  /** The whole answer of a tool that gives a context, for the surface's own use. */
  context?: Context;
}

interface Ledger {
  tracker: Tracker;
  startedAtMs: number;
  /** By tool and input. It is of one state of memory and settings. */
  cache: { of?: [object, object]; results: Map<string, unknown> };
}

/** Runs tools for a model: validated, confined by the caller, limited, timed, cached and accounted for. */
export class ToolRunner {
  private readonly ledgers = new Map<string | undefined, Ledger>();

  constructor(
    private readonly engine: Engine,
    private readonly now: () => number = Date.now,
  ) {}

  /** Never rejects. */
  async call(call: ToolCall): Promise<ToolResult> {
    try {
      return await this.track(call);
    } catch (error) {
      return { ok: false, text: JSON.stringify({ ok: false, error: failureOf(error), guidance: [] }) };
    }
  }

  endRequest(id: string): void {
    this.ledgers.delete(id);
  }

  private async track(call: ToolCall): Promise<ToolResult> {
    const config = this.engine.config();
    // Before the cache, which may hold an answer from earlier.
    await viewFor(this.engine, call);
    const { tool, input, ignored } = accept(call);
    const ledger = this.ledgerOf(call, config);
    this.enforceLimit(tool, ledger, call, config);

    const shrinks = shrinksNextCall(ledger.tracker);
    const usual = Math.min(
      MAX_TOOL_BUDGET,
      tool.name === 'predict' ? config.budget >> 1 : config.budget,
      tool.name === 'why' ? USUAL_WHY_BUDGET : Infinity,
    );
    const asked = (input.budget as number | undefined) ?? usual;
    const budget =
      tool.result === 'list' || tool.result === 'request' ? undefined : shrinks ? shrinkBudget(asked) : asked;
    const estimatedTokens = budget ?? LIST_ESTIMATE_TOKENS;
    const index = ledger.tracker.calls.length;
    const query = input.query as string | undefined;
    ledger.tracker = startCall(ledger.tracker, {
      tool: tool.name,
      isSearch: tool.isSearch,
      query,
      tokens: estimatedTokens,
    });

    const { envelope, isCached } = await this.runOrReuse(tool, input, budget, ledger, call, config);
    const body = envelope.ok
      ? {
          ok: true,
          notice: tool.writes || tool.result === 'request' ? undefined : QUOTED_RECORD,
          data: presentData(tool, envelope.data, shrinks),
        }
      : envelope;
    const tokens = (await this.engine.tokenCounter())(JSON.stringify(body));
    const topScore =
      envelope.ok && tool.isSearch ? (envelope.data as { quality?: Quality }).quality?.topScore : undefined;
    ledger.tracker = finishCall(ledger.tracker, index, { tokens, topScore });

    const guidance = guidanceAfter(ledger.tracker, index);
    if (ignored.length > 0)
      guidance.push(`Ignored, since ${tool.name} has no such field: ${shorten(ignored.join(', '), 200)}.`);
    if (envelope.ok && !isCached && budget !== undefined && budget < asked)
      guidance.push(`To save room, the budget was lowered to ${budget}.`);
    const usage = {
      estimatedTokens,
      tokens,
      windowPercent: percentUsed(ledger.tracker),
      cached: isCached || undefined,
    };
    const context = envelope.ok && tool.result === 'context' ? (envelope.data as Context) : undefined;
    if (envelope.ok) await this.record(call, tokens, context);
    return { ok: envelope.ok, text: JSON.stringify({ ...body, guidance, usage }), context };
  }

  /** The activity list shows it, and no hook gives the session these passages again. */
  private async record(
    { asker, tool }: ToolCall,
    tokens: number,
    context?: Context & Partial<Briefing>,
  ): Promise<void> {
    const { facts = [], items = [], noteIds = [], deliveryId } = context ?? {};
    if (!asker?.source && !deliveryId) return;
    const source = asker?.source ?? 'An agent';
    const given = [
      ...noteIds.map((id): Given => ({ kind: 'note', id })),
      ...facts.map(givenOf),
      ...items.map(({ id, sessionId }): Given => ({ kind: 'passage', id, sessionId })),
    ];
    await this.engine.read((inventory, store) => {
      const sessionId = askingSessionOf(inventory, store, asker);
      recordActivity(store.layout, {
        atMs: this.now(),
        source,
        sessionId,
        occasion: 'tool',
        tool,
        tokens,
        given,
        deliveryId,
      });
    });
  }

  private ledgerOf({ request }: ToolCall, config: Config): Ledger {
    let ledger = this.ledgers.get(request?.id);
    if (!ledger || (!request && this.now() - ledger.startedAtMs >= WINDOW_MS)) {
      const { windowTokens = config['zones.defaultWindow'], usedTokens = 0 } = request ?? {};
      ledger = {
        tracker: { windowTokens, usedTokens, calls: [] },
        startedAtMs: this.now(),
        cache: { results: new Map() },
      };
      this.ledgers.set(request?.id, ledger);
    }
    return ledger;
  }

  private enforceLimit(tool: Tool, { tracker, startedAtMs }: Ledger, { request }: ToolCall, config: Config): void {
    const limit = config[tool.isSearch ? 'tools.searchLimit' : 'tools.otherLimit'];
    const count = callsTo(tracker, tool.name);
    // Learning is a loop by its nature, and each round needs the user's approval.
    if (count < limit || tool.result === 'request' || tool.name === 'saveFacts') return;
    const wait = request
      ? ''
      : `, or try again in ${plural(Math.ceil((startedAtMs + WINDOW_MS - this.now()) / 1000), 'second')}`;
    throw new RetraceError(
      'rate-limited',
      `${tool.name} has been called ${plural(count, 'time')} in this ${request ? 'request' : 'minute'}, and the limit is ${limit}. Answer with what you have, or ask the user${wait}.`,
    );
  }

  private async runOrReuse(
    tool: Tool,
    input: Record<string, unknown>,
    budget: number | undefined,
    ledger: Ledger,
    call: ToolCall,
    config: Config,
  ): Promise<{ envelope: Envelope<unknown>; isCached: boolean }> {
    // The operation itself reports a store that cannot be read.
    const memory = await this.engine.read((inventory) => inventory).catch(() => ({}));
    if (ledger.cache.of?.[0] !== memory || ledger.cache.of[1] !== config)
      ledger.cache = { of: [memory, config], results: new Map() };
    const { results } = ledger.cache;
    const key = JSON.stringify([tool.name, input, call.cwd, call.confinement, call.asker]);
    if (results.has(key)) return { envelope: { ok: true, data: results.get(key) }, isCached: true };

    const seconds = config[tool.isSearch && tool.name !== 'searchAll' ? 'tools.searchTimeout' : 'tools.otherTimeout'];
    // The budget that stands in for a missing one is only a ceiling.
    const sized = tool.isSearch && tool.result === 'context' ? { sized: input.budget === undefined } : {};
    const full = budget === undefined ? input : { ...input, ...sized, budget };
    const { cwd, confinement, asker, isUntrusted } = call;
    const isReadOnly = !tool.writes;
    const envelope = await withTimeout(seconds, call.signal, (signal) =>
      runOperation(this.engine, tool.operation, full, { cwd, confinement, asker, isUntrusted, isReadOnly, signal }),
    );
    // A file can change while memory does not, and a session is not briefed with the same notes twice.
    const isFleeting = tool.name === 'why' || (tool.name === 'brief' && input.session !== undefined);
    if (envelope.ok && !tool.writes && !isFleeting) results.set(key, envelope.data);
    return { envelope, isCached: false };
  }
}

async function withTimeout(
  seconds: number,
  outer: AbortSignal | undefined,
  work: (signal: AbortSignal) => Promise<Envelope<unknown>>,
): Promise<Envelope<unknown>> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timedOut = new Promise<Envelope<never>>((resolve) => {
    timer = setTimeout(() => {
      const message = `No answer came in ${plural(seconds, 'second')}. Try once more with a narrower scope, or go on without it.`;
      resolve({ ok: false, error: { code: 'timeout', message } });
      controller.abort();
    }, seconds * 1000);
  });
  try {
    return await Promise.race([
      work(outer ? AbortSignal.any([outer, controller.signal]) : controller.signal),
      timedOut,
    ]);
  } finally {
    clearTimeout(timer);
  }
}
