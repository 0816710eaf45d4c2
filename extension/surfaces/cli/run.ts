import type * as z from 'zod';
import { spellingOf } from '../../core/projects';
import type { Engine } from '../../engine/engine';
import { OPERATIONS, type OperationName } from '../../engine/operations';
import { runOperation } from '../../engine/operations/runOperation';
import { CONFINED_READS } from '../../engine/operations/access';
import type { Caller } from '../../engine/scope/caller';
import { absolutePathOf, FILTERS, PROJECT_SCOPE, resolveFilter } from '../../engine/scope/scope';
import type { CliCommand } from './commands';
import type { Output } from './output';

const SCOPE = {
  ...PROJECT_SCOPE,
  project: PROJECT_SCOPE.project.describe('Only this project, by path or name.'),
  ...FILTERS,
};

/** Every command that reads takes the scope flags. Those that its operation has no field for confine it instead. */
export function inputSchemaOf(name: OperationName): z.ZodObject {
  const schema: z.ZodObject = OPERATIONS[name].input;
  return schema.extend(
    Object.fromEntries(Object.entries(SCOPE).filter(([flag]) => confiningFlagsOf(name).includes(flag))),
  );
}

export async function runCommand(
  engine: Engine,
  spec: CliCommand,
  typed: Record<string, unknown>,
  output: Output,
): Promise<void> {
  const confining = confiningFlagsOf(spec.operation);
  const pick = (isConfining: boolean): Record<string, unknown> =>
    Object.fromEntries(
      Object.entries(typed).filter(([flag, value]) => value !== undefined && confining.includes(flag) === isConfining),
    );
  const input = pick(false);
  const caller = await callerWithin(engine, pick(true));
  const run = async (fields: object): Promise<void> => {
    output.result(await runOperation(engine, spec.operation, { ...input, ...fields }, caller), (data) =>
      spec.format(data),
    );
  };
  if (input.query !== '-' || !spec.positional.includes('query')) return run({});
  for await (const query of linesOf(process.stdin.setEncoding('utf8'))) await run({ query });
  // One bad line among many is a failure of that question, not of how the command was called.
  if (process.exitCode) process.exitCode = 1;
}

/** The folder that a `--project` value is the path of. Undefined when it is a project's name. */
export function folderNamed(engine: Engine, project: string): string | undefined {
  return spellingOf(project) !== 'name'
    ? absolutePathOf(project, { cwd: process.cwd() }, engine.environment.homeDir)
    : undefined;
}

function confiningFlagsOf(name: OperationName): string[] {
  return CONFINED_READS.includes(name)
    ? Object.keys(SCOPE).filter((flag) => !(flag in OPERATIONS[name].input.shape))
    : [];
}

async function callerWithin(engine: Engine, flags: Partial<Record<keyof typeof SCOPE, string>>): Promise<Caller> {
  const cwd = process.cwd();
  if (Object.keys(flags).every((flag) => flag === 'allProjects')) return { cwd };
  const project = flags.project && (folderNamed(engine, flags.project) ?? flags.project);
  return { cwd, confinement: { project, filter: await resolveFilter(flags, Date.now()) } };
}

/** Node's own reader also breaks lines at U+2028, which would give one question two answers. */
async function* linesOf(stream: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = '';
  for await (const piece of stream) {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
  if (rest) yield rest;
}
