import { spawn } from 'node:child_process';
import { text as textOf } from 'node:stream/consumers';
import type { Envelope } from '../../core/envelope';
import type { HookInput } from '../../core/hooks/occasion';
import { asObject, parseJson } from '../../core/json';
import { AGENTS } from '../../core/sessions/agents';
import { onLines } from '../../engine/sharing/lines';
import type { EngineService } from '../../engine/sharing/protocol';
import { recordActivity } from '../../store/activityLog';
import { isIncognitoIn } from '../../store/incognitoSetting';
import { layoutOf } from '../../store/layout';
import type { Engines } from '../cli/engines';
import { eventOf, replyOf } from './dialects';

/** From the start of the process. */
const PATIENCE_MS = 1000;
/** The answer has to be back and printed by then. */
const MARGIN_MS = 30;

type Call = Parameters<EngineService['run']>[0];

/** Reads an agent's event and prints the reply, if there is one. Whatever goes wrong, it ends soon, silent and with 0. */
export async function answerHook(engines: Engines, agent: string): Promise<never> {
  const leftMs = PATIENCE_MS - performance.now();
  const deadlineMs = Date.now() + leftMs - MARGIN_MS;
  let event: HookInput | undefined;
  setTimeout(() => {
    if (event) noteMissed(engines.storeDir, event);
    process.exit(0);
  }, leftMs);
  try {
    const payload = asObject(parseJson((await textOf(process.stdin)).trim()));
    event = Object.hasOwn(AGENTS, agent) && !isIncognitoIn(engines.storeDir) ? eventOf(agent, payload) : undefined;
    if (event) {
      const call: Call = { name: 'hook', input: { ...event, deadlineMs }, cwd: event.cwd, scope: {} };
      const answered = await (await engines.shared())?.ask((service) => service.run(call));
      const reply = (answered?.reply ?? (await askChild(engines.storeDir, call, event.moment))) as Envelope<{
        text: string;
      }>;
      if (reply.ok && reply.data.text)
        await new Promise((done) =>
          process.stdout.write(`${JSON.stringify(replyOf(agent, payload, reply.data.text))}\n`, done),
        );
    }
  } catch {
    // An agent shows a hook's errors to its user at every prompt.
  }
  process.exit(0);
}

function noteMissed(storeDir: string, { source, sessionId, moment: occasion }: HookInput): void {
  if (occasion === 'start' || occasion === 'compaction')
    recordActivity(layoutOf(storeDir), {
      atMs: Date.now(),
      source,
      sessionId,
      occasion,
      isMissed: true,
      tokens: 0,
      given: [],
    });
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
