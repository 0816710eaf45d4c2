import { spawn } from 'node:child_process';
import { text as textOf } from 'node:stream/consumers';
import { setTimeout as delay } from 'node:timers/promises';
import { failureOf, RetraceError, type Envelope, type ErrorCode } from '../../core/envelope';
import type { HookInput } from '../../core/hooks/occasion';
import { isObject, parseJson, type JsonObject } from '../../core/json';
import { AGENTS } from '../../core/sessions/agents';
import { onLines } from '../../engine/sharing/lines';
import type { EngineService } from '../../engine/sharing/protocol';
import { recordActivity } from '../../store/activityLog';
import { recordHookFailure } from '../../store/hookFailures';
import { isIncognitoIn } from '../../store/incognitoSetting';
import { layoutOf } from '../../store/layout';
import type { Engines } from '../cli/engines';
import { eventOf, replyOf } from './dialects';
import { LEARNING_VARIABLE } from '../../core/facts/learningFolder';

/** From the start of the process. */
const PATIENCE_MS = 1000;
/** The answer has to be back and printed by then. */
const MARGIN_MS = 30;
/** A hook that was launched too late has yet to read which session it has missed. */
const READING_MS = 150;

type Call = Parameters<EngineService['run']>[0];

/** Reads an agent's event and prints the reply, if there is one. Whatever goes wrong, it ends soon, silent and with 0. */
export async function answerHook(engines: Engines, agent: string): Promise<never> {
  const leftMs = PATIENCE_MS - performance.now();
  const deadlineMs = Math.floor(Date.now() + leftMs - MARGIN_MS);
  const isHeeded = Object.hasOwn(AGENTS, agent) && !process.env[LEARNING_VARIABLE] && !isIncognitoIn(engines.storeDir);
  const reading = textOf(process.stdin).then((text) => parseJson(text.trim()));
  const answering = reading.then(async (payload) => {
    if (!isHeeded) return;
    if (!isObject(payload)) throw new RetraceError('invalid-input', 'The event is no JSON object.');
    await answer(engines, agent, payload, deadlineMs);
  });
  const cause = await Promise.race([
    answering.then(
      () => undefined,
      (error: unknown) => failureOf(error).code,
    ),
    delay(Math.max(0, leftMs), 'timeout' as const),
  ]);
  if (cause && isHeeded) {
    const payload = await Promise.race([reading.catch(() => undefined), delay(READING_MS)]);
    const event = isObject(payload) ? eventOf(agent, payload) : undefined;
    // Being late for an event that memory has nothing to say to is no failure.
    if (event ?? !isObject(payload)) noteFailure(engines.storeDir, agent, cause, event && { ...event, deadlineMs });
  }
  process.exit(0);
}

async function answer(engines: Engines, agent: string, payload: JsonObject, deadlineMs: number): Promise<void> {
  const checkTime = (): void => {
    if (Date.now() > deadlineMs) throw new RetraceError('timeout', 'The agent no longer waits.');
  };
  const event = eventOf(agent, payload);
  if (!event) return;
  checkTime();
  const call: Call = { name: 'hook', input: { ...event, deadlineMs }, cwd: event.cwd, scope: {} };
  const answered = await (await engines.shared())?.ask((service) => service.run(call));
  const reply = (answered?.reply ?? (await askChild(engines.storeDir, call, event.moment))) as Envelope<{
    text: string;
  }>;
  if (!reply.ok) throw new RetraceError(reply.error.code, reply.error.message);
  // An engine that is late says nothing.
  if (!reply.data.text) return checkTime();
  await new Promise((done) =>
    process.stdout.write(`${JSON.stringify(replyOf(agent, payload, reply.data.text))}\n`, done),
  );
}

/** Status shows the failure, since an agent would show it to its user at every prompt. The next prompt makes up for the miss. */
function noteFailure(storeDir: string, source: string, cause: ErrorCode, event: HookInput | undefined): void {
  const layout = layoutOf(storeDir);
  const atMs = Date.now();
  recordHookFailure(layout, { atMs, source, cause });
  if (!event || event.moment === 'command') return;
  const occasion = event.moment === 'resume' ? 'start' : event.moment;
  const missed = { isMissed: true, deadlineMs: event.deadlineMs, tokens: 0, given: [] };
  recordActivity(layout, { atMs, source, sessionId: event.sessionId, occasion, ...missed });
}

/** The other end of `askChild`. */
export async function answerParent(engines: Engines): Promise<void> {
  const call = JSON.parse(await textOf(process.stdin)) as Call;
  process.stdout.write(`${JSON.stringify(await engines.own.service.run({ ...call, name: 'hook' }))}\n`);
}

/** An engine in this process could not be stopped at the deadline, since it holds the thread while it loads. */
function askChild(storeDir: string, call: Call, moment: string): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const child = spawn(process.execPath, [__filename, 'hook', '--as-child', moment, '--store', storeDir], {
      stdio: ['pipe', 'pipe', 'ignore'],
      windowsHide: true,
    });
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    onLines(child.stdout, Infinity, (line) => {
      // It ends by itself, once it has kept its compiled code.
      process.off('exit', kill);
      resolve(parseJson(line));
    });
    child.once('error', reject).once('close', reject);
    child.stdin.on('error', reject).end(JSON.stringify(call));
  });
}
