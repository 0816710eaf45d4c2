import { Command, InvalidArgumentError, Option } from 'commander';
import { version } from '../../../package.json';
import { COMMANDS, GROUPS } from './commands';
import { Engines } from './engines';
import { declareInput } from './flags';
import { readInterface } from './interface';
import type { Output } from './output';
import { runCommand } from './run';
import { addServers } from './servers';
import { watchUntilInterrupted } from './watch';

const EXAMPLES = `
Examples:
  retrace ingest                           read your agents' transcripts
  retrace recall "why did we drop redis"   how it was worked out, in this project
  retrace search ECONNRESET --all-projects --since 30d --budget 1000
  retrace recall - --json < questions.txt  one answer a line`;

export function createProgram(output: Output, assetsDir: string, argv: string[]): Command {
  const program = new Command('retrace')
    .description('Recall what you and your coding agents worked out, within a token budget.')
    .version(version, '--version')
    .option('--store <dir>', 'The folder of the store. The default is $RETRACE_HOME, else ~/.retrace.', parseStore)
    .option('--json', 'Print one line of JSON.')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: () => undefined })
    .addHelpText('after', EXAMPLES)
    .exitOverride();

  const withEngines = async (purpose: string, work: (engines: Engines) => Promise<void>): Promise<void> => {
    const isLongLived = purpose === 'server';
    const storeDir = program.opts<{ store?: string }>().store;
    const engines = new Engines({
      storeDir,
      assetsDir,
      purpose,
      isLongLived,
      onEvent: (event): void => output.event(event, isLongLived),
    });
    try {
      await work(engines);
    } finally {
      await engines.close();
    }
  };

  const described = readInterface(assetsDir);
  // Only a command that was named needs its flags.
  const isListing = argv.some((word) => /^(?:-h|--help|help)$/.test(word));
  for (const spec of COMMANDS) {
    const operation = described.operations[spec.operation];
    const command = addCommand(program, spec.spelling).description(operation.description);
    if (!isListing && argv.length > 0 && !argv.includes(spec.spelling.split(' ')[0])) continue;
    const readInput = declareInput(command, operation.input, spec.positional, spec.secret);
    if (spec.operation === 'ingest')
      command.option('--watch', 'Go on reading transcripts as they grow, until interrupted.');
    command.action(() =>
      withEngines(spec.operation, (engines) =>
        command.opts().watch
          ? watchUntilInterrupted(engines, readInput(), output)
          : runCommand(engines, spec, operation, readInput(), output),
      ),
    );
  }
  program
    .command('hook')
    .description('Answer the hook event of an agent, from standard input. "connect" sets this up.')
    .argument('[agent]')
    .addOption(new Option('--as-child <moment>').hideHelp())
    // An agent takes an exit code of 2 for an order to block the prompt.
    .allowUnknownOption()
    .allowExcessArguments()
    .action((agent: string | undefined, { asChild }: { asChild?: string }) =>
      withEngines(`hook-${asChild}`, async (engines) => {
        const { answerHook, answerParent } = await import('../hooks/answerHook');
        await (asChild ? answerParent(engines) : answerHook(engines, agent ?? ''));
      }),
    );
  addServers(program, described, output, (work) => withEngines('server', work));
  return program;
}

function addCommand(program: Command, spelling: string): Command {
  const [first, second] = spelling.split(' ') as [string, string?];
  if (!second) return program.command(first);
  const group =
    program.commands.find((command) => command.name() === first) ?? program.command(first).description(GROUPS[first]);
  return group.command(second, { isDefault: (second === 'list' || second === 'run') && first !== 'note' });
}

function parseStore(folder: string): string {
  if (folder.trim()) return folder;
  throw new InvalidArgumentError('It is empty; name a folder.');
}
