import { existsSync } from 'node:fs';
import type { AgentId } from '../../core/sessions/agents';
import type { Problem } from '../../core/sessions/transcript';
import type { Engine } from '../engine';
import { realPathOf } from '../scope/projectRoots';
import { readRecord } from './connectionRecord';
import type { Launch } from './launcher';
import { tryLauncher } from './launcherTrial';
import { isConnected, removeLeftovers, surveyOf, type Holding } from './survey';

export type Connection = 'connected' | 'found' | 'absent';

export interface Health {
  connection: Connection;
  /** What is broken in a connection. Connecting again mends it. */
  connectionFaults: Problem[];
  /** What the agent's own settings hold back. Connecting again leaves that as it is. */
  connectionNotes: string[];
  /** It works without the skill, which connecting again adds. */
  lacksSkill?: boolean;
}

/** Tries the connection of each agent that Retrace can set up. */
export async function healthOf(engine: Engine): Promise<Partial<Record<AgentId, Health>>> {
  const survey = surveyOf(engine);
  const { launch, setups } = survey;
  const record = readRecord(engine.storeDir);
  removeLeftovers(survey);
  const health: Partial<Record<AgentId, Health>> = {};
  for (const [agent, setup] of setups) {
    const holdings = survey.holdingsOf(setup);
    const commands = holdings.flatMap((holding) => holding.commands);
    if (!isConnected(holdings, record)) {
      health[agent] = { connection: setup.isFound ? 'found' : 'absent', connectionFaults: [], connectionNotes: [] };
      continue;
    }
    const launcherFault = commands.some(({ bin }) => isOwn(bin, launch)) && (await tryLauncher(launch));
    health[agent] = {
      connection: 'connected',
      connectionFaults: [
        ...holdings.flatMap((holding) =>
          faultsIn(holding, commands, launch).map((message) => ({ file: holding.file, message })),
        ),
        ...(launcherFault ? [{ file: launch.files[0], message: `The launcher ${launcherFault}.` }] : []),
      ],
      connectionNotes: [
        commands.some(({ kind, isSwitchedOff }) => kind === 'server' && isSwitchedOff)
          ? 'The server is switched off in its settings.'
          : undefined,
        setup.hooksHeldBy?.(),
      ].filter((note) => note !== undefined),
      lacksSkill: !existsSync(setup.skillFile),
    };
  }
  return health;
}

function faultsIn({ failure, commands, missing }: Holding, all: Holding['commands'], launch: Launch): string[] {
  if (failure) return [`A settings file needs your repair: ${failure}.`];
  const stray = commands.find(({ bin }) => !isOwn(bin, launch))?.bin;
  const gone = commands.find(({ runtime }) => runtime && !existsSync(runtime))?.runtime;
  // Codex runs a hook from either of its files.
  const absent = missing
    .filter(({ place }) => !place || !all.some((one) => one.place === place))
    .map(({ kind }) => kind);
  const hooks = all.some(({ kind }) => kind === 'hook') ? 'Some of the hooks' : 'The hooks';
  return [
    absent.includes('server') && 'The MCP server is missing.',
    absent.includes('hook') && `${hooks} are missing.`,
    stray && `It starts the launcher in ${stray}, which ${existsSync(stray) ? 'serves another store' : 'has gone'}.`,
    gone && `It starts ${gone}, which has gone.`,
  ].filter((fault) => typeof fault === 'string');
}

function isOwn(bin: string, launch: Launch): boolean {
  return realPathOf(bin) === realPathOf(launch.bin);
}
