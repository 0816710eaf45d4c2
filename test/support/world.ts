// A scratch home with transcripts that a test writes, a store, and the real engine and CLI to run on them.
import { spawnSync } from 'node:child_process';
import {
  appendFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';
import { Engine } from '../../extension/engine/engine';
import type { InputOf, OperationName, OutputOf } from '../../extension/engine/operations';
import { runOperation } from '../../extension/engine/operations/runOperation';

export const DIST = resolve('dist');
export const CLI = join(DIST, 'cli.js');
export const SHARED = resolve('../shared');
export const hasSharedData = existsSync(join(SHARED, 'data'));

export type Step =
  | { user: string }
  | { agent: string; promptTokens?: number }
  | { run: string; output: string; failed?: boolean }
  | { edit: string; from: string; to: string }
  | { record: object };

interface TranscriptOptions {
  cwd?: string;
  at?: string | number;
  branch?: string;
  model?: string;
}

/** A Claude Code transcript that can be added to. */
export class Transcript {
  private count = 0;
  private clock: number;

  constructor(
    readonly path: string,
    readonly id: string,
    private readonly options: TranscriptOptions,
  ) {
    this.clock = new Date(options.at ?? '2026-03-02T10:00:00Z').getTime();
    mkdirSync(dirname(path), { recursive: true });
  }

  add(...steps: Step[]) {
    const records = steps.flatMap((step) => this.recordsOf(step));
    appendFileSync(this.path, records.map((record) => `${JSON.stringify(record)}\n`).join(''));
    return this;
  }

  private recordsOf(step: Step): object[] {
    if ('record' in step) return [this.line(step.record)];
    if ('user' in step) return [this.line({ type: 'user', message: { role: 'user', content: step.user } })];
    if ('agent' in step) return [this.assistant({ type: 'text', text: step.agent }, step.promptTokens)];
    const id = `call-${this.id}-${this.count}`;
    const [name, input, content, failed] =
      'run' in step
        ? ['Bash', { command: step.run }, (step.failed ? 'Exit code 1\n' : '') + step.output, step.failed]
        : ['Edit', { file_path: step.edit, old_string: step.from, new_string: step.to }, 'Updated.', false];
    const result = { type: 'tool_result', tool_use_id: id, content, is_error: failed };
    return [
      this.assistant({ type: 'tool_use', id, name, input }),
      this.line({ type: 'user', message: { role: 'user', content: [result] } }),
    ];
  }

  private assistant(block: object, promptTokens?: number) {
    const usage = promptTokens === undefined ? undefined : { input_tokens: promptTokens, output_tokens: 0 };
    const { model = 'claude-sonnet-4-5' } = this.options;
    const message = { id: `message-${this.id}-${this.count}`, role: 'assistant', model, content: [block], usage };
    return this.line({ type: 'assistant', message });
  }

  private line(fields: object) {
    const { cwd = '/projects/shop', branch = 'main' } = this.options;
    return {
      parentUuid: this.count === 0 ? null : `${this.id}-${this.count - 1}`,
      uuid: `${this.id}-${this.count++}`,
      sessionId: this.id,
      timestamp: new Date((this.clock += 10_000)).toISOString(),
      cwd,
      gitBranch: branch,
      ...fields,
    };
  }
}

export function createWorld({ assetsDir = DIST } = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'retrace-test-')));
  const home = join(root, 'home');
  const store = join(root, 'store');
  mkdirSync(home);
  const engine = new Engine({ storeDir: store, assetsDir, onlyPaths: [home] });
  // Each world is a machine of its own.
  engine.environment.homeDir = home;
  onTestFinished(async () => {
    await engine.close();
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  });
  const attempt = <Name extends OperationName>(name: Name, input?: InputOf<Name>, caller = {}) =>
    runOperation(engine, name, input, caller);
  const env = { PATH: process.env.PATH, HOME: home, TZ: 'UTC', RETRACE_HOME: store, ORT_DISABLE_TELEMETRY: '1' };
  return {
    root,
    home,
    store,
    engine,
    env,
    attempt,
    async run<Name extends OperationName>(name: Name, input?: InputOf<Name>, caller = {}): Promise<OutputOf<Name>> {
      const envelope = await attempt(name, input, caller);
      if (!envelope.ok) throw new Error(`${envelope.error.code}: ${envelope.error.message}`);
      return envelope.data;
    },
    transcript: (id: string, options: TranscriptOptions = {}) =>
      new Transcript(join(home, '.claude/projects/-projects', `${id}.jsonl`), id, options),
    cli(args: string[], input = '') {
      const options = { env, cwd: root, input, encoding: 'utf8', maxBuffer: 2 ** 28 } as const;
      const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
      const lines = args.includes('--json') ? stdout.trimEnd().split('\n') : [];
      return { status, stdout, stderr, replies: lines.map((line) => JSON.parse(line)) };
    },
    storeFiles: () =>
      readdirSync(store, { recursive: true, encoding: 'utf8' })
        .map((name) => join(store, name))
        .filter((path) => statSync(path).isFile()),
    /** Every byte of every file in the store. */
    storeBytes() {
      return this.storeFiles()
        .map((path) => readFileSync(path, 'latin1'))
        .join('\n');
    },
  };
}

export type World = ReturnType<typeof createWorld>;

export const FLAKY_CHECKOUT: Step[] = [
  { user: 'The checkout test fails every night around midnight. Find out why.' },
  { run: 'npm test -- checkout', output: 'AssertionError: expected coupon to be valid, got EXPIRED', failed: true },
  { agent: 'The coupon expiry compares a local date with a UTC date, so they disagree near midnight.' },
  { edit: '/projects/shop/src/coupon.ts', from: 'today.getDate()', to: 'today.getUTCDate()' },
  { run: 'npm test -- checkout', output: '12 passed' },
  { agent: 'Fixed: isCouponValid now compares both dates in UTC, and the checkout test passes.' },
];

export const QUEUE_CHOICE: Step[] = [
  { user: 'Should the mailer use Redis or Postgres for its queue?' },
  { agent: 'We chose Postgres with SKIP LOCKED, because it spares us a second server to run and back up.' },
];
