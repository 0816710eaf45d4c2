import { isatty } from 'node:tty';
import type { CommanderError } from 'commander';
import colors from 'picocolors';
import type { Envelope, ErrorCode, Failure } from '../../core/envelope';
import { withInvisibleEscaped, withoutInvisible } from '../../core/text/invisibleText';
import type { EngineEvent, Progress } from '../../engine/events';

const BAR_CHARS = 24;
const USAGE_ERRORS: ErrorCode[] = ['invalid-input', 'empty-query'];

export const style = colors.createColors(colors.isColorSupported && (isatty(1) || !!process.env.FORCE_COLOR));
const asideStyle = colors.createColors(colors.isColorSupported && isatty(2));

const PHASES = { reading: 'Reading transcripts', embedding: 'Embedding passages', learning: 'Learning sessions' };

/** What a person reads: the result on standard output, and remarks about it on standard error. */
export interface Printed {
  text?: string;
  note?: string;
  warnings?: string[];
}

export class Output {
  private isBarShown = false;

  constructor(private readonly asJson: boolean) {}

  result<Data>(envelope: Envelope<Data>, format: (data: Data) => Printed): void {
    this.clearBar();
    if (!envelope.ok) this.failure(envelope.error);
    else if (this.asJson) process.stdout.write(jsonLine(envelope));
    else this.print(format(envelope.data));
  }

  /** For a result that says by itself what went wrong. */
  markFailed(): void {
    process.exitCode = 1;
  }

  failure(error: Failure): void {
    this.clearBar();
    process.exitCode = USAGE_ERRORS.includes(error.code) ? 2 : 1;
    if (this.asJson) process.stdout.write(jsonLine({ ok: false, error }));
    else process.stderr.write(`${asideStyle.red('error')} ${printable(error.message)}\n`);
  }

  wrongUsage({ code, message }: CommanderError): void {
    const cause = code === 'commander.help' ? 'Name a command' : message.replace(/^error: /, '').replace(/\.$/, '');
    const dashes = code === 'commander.unknownOption' ? 'Put "--" before a word that starts with a dash. ' : '';
    this.failure({ code: 'invalid-input', message: `${cause}. ${dashes}See "retrace --help".` });
  }

  /** False where there is nobody to ask. */
  async confirm(question: string): Promise<boolean> {
    if (this.asJson || !isatty(0) || !isatty(2)) return false;
    const terminal = (await import('node:readline/promises')).createInterface(process.stdin, process.stderr);
    const answer = await terminal.question(`${question} [y/N] `).catch(() => '');
    terminal.close();
    return /^y(?:es)?$/i.test(answer.trim());
  }

  /** A server also tells what it is doing. */
  event(event: EngineEvent, isServer: boolean): void {
    if (event.type === 'progress') this.drawBar(event.progress);
    else if (event.type === 'idle') this.clearBar();
    else if (event.type === 'waiting') this.remark({ note: event.message });
    else if (event.type === 'log' && event.level === 'error') process.stderr.write(`${event.message}\n`);
    else if (isServer && event.type === 'log') this.remark({ note: event.message });
    else if (isServer && 'error' in event) this.remark({ warnings: [event.error.message] });
  }

  remark({ note, warnings = [] }: Printed): void {
    this.clearBar();
    for (const warning of warnings) process.stderr.write(`${asideStyle.yellow('warning')} ${printable(warning)}\n`);
    if (note) process.stderr.write(`${asideStyle.dim(note)}\n`);
  }

  private print(printed: Printed): void {
    if (printed.text) process.stdout.write(`${printed.text.trimEnd()}\n`);
    this.remark(printed);
  }

  private drawBar({ phase, done, total }: Progress): void {
    if (!isatty(2)) return;
    const filled = Math.round((BAR_CHARS * done) / Math.max(1, total));
    const bar = asideStyle.cyan('█'.repeat(filled)) + asideStyle.dim('░'.repeat(BAR_CHARS - filled));
    process.stderr.write(`\r\x1b[K${PHASES[phase]} ${bar} ${done}/${total}`);
    this.isBarShown = true;
  }

  private clearBar(): void {
    if (this.isBarShown) process.stderr.write('\r\x1b[K');
    this.isBarShown = false;
  }
}

/** Some readers of lines take these two for line breaks. */
function jsonLine(envelope: Envelope<unknown>): string {
  return `${withInvisibleEscaped(JSON.stringify(envelope)).replaceAll('\u2028', '\\u2028').replaceAll('\u2029', '\\u2029')}\n`;
}

/** Paths and ids come from transcripts too, and must not steer the terminal. */
export function printable(text: string): string {
  return withoutInvisible(text).replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}
