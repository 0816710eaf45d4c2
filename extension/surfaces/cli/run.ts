import { text as textOf } from 'node:stream/consumers';
import type { Envelope } from '../../core/envelope';
import type { OutputOf, OperationName } from '../../engine/operations';
import { onLines } from '../../engine/sharing/lines';
import type { CliCommand } from './commands';
import type { Engines } from './engines';
import type { OperationFacts } from './interface';
import type { Output } from './output';
import { askForSecret } from './secret';

export async function runCommand(
  engines: Engines,
  spec: CliCommand,
  { confining, isQuestion }: OperationFacts,
  typed: Record<string, unknown>,
  output: Output,
): Promise<void> {
  const pick = (isConfining: boolean): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(typed).filter(([flag, value]) => value !== undefined && confining.includes(flag) === isConfining),
    );
  const input = pick(false);
  if (spec.secret && input[spec.secret]) input[spec.secret] = await askForSecret(spec.secret);
  if (spec.piped) input[spec.piped] ??= await textOf(process.stdin);
  const run = async (fields: object): Promise<Envelope<unknown>> => {
    const call = { name: spec.operation, input: { ...input, ...fields }, cwd: process.cwd(), scope: pick(true) };
    const envelope = await (isQuestion ? engines.ask((service) => service.run(call)) : engines.own.service.run(call));
    output.result(envelope as Envelope<OutputOf<OperationName>>, (data) => spec.format(data));
    if (envelope.ok && spec.hasFailed?.(envelope.data as OutputOf<OperationName>)) output.markFailed();
    return envelope;
  };
  if (input.query !== '-' || !spec.positional.includes('query')) {
    const shown = await run({});
    const question = !input.yes && shown.ok && spec.asks?.(shown.data as OutputOf<OperationName>);
    if (question && (await output.confirm(question))) await run({ yes: true });
    return;
  }
  let answered: Promise<unknown> = Promise.resolve();
  onLines(process.stdin, Infinity, (query) => void (answered = answered.then(() => run({ query }))));
  await new Promise((resolve) => process.stdin.once('end', resolve));
  await answered;
  // One bad line among many is a failure of that question, not of how the command was called.
  if (process.exitCode) process.exitCode = 1;
}
