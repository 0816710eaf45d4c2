// What the agents' files hold of Retrace's.
import { messageOf } from '../../core/envelope';
import { asObject } from '../../core/json';
import type { AgentId } from '../../core/sessions/agents';
import { removeLeftoversOf } from '../../store/files';
import type { Engine } from '../engine';
import { find, isTaken, type Entry } from './entries';
import { launchOf, type Launch } from './launcher';
import { readPlugin } from './openCodePlugin';
import { launcherCallIn, type OwnCommand } from './ownCommands';
import type { Placement } from './placing';
import { targetOf, textIn } from './othersFiles';
import { settingsOf } from './settingsFiles';
import { valueAt } from './settingsFormats';
import { setupsOf, type Setup } from './setups';

export interface Holding {
  file: string;
  /** Why it cannot be read. */
  failure?: string;
  commands: (Omit<OwnCommand, 'fields'> & { kind: Entry['kind']; place?: string; isSwitchedOff?: boolean })[];
  /** What it should hold, and does not. */
  missing: { kind: Entry['kind']; place?: string }[];
}

export interface Survey {
  launch: Launch;
  setups: Map<AgentId, Setup>;
  holdingsOf(setup: Setup): Holding[];
}

export function surveyOf({ environment, storeDir }: Engine): Survey {
  const { homeDir } = environment;
  const launch = launchOf(storeDir, homeDir);
  const setupsWith = (hookBins: string[]): Survey['setups'] =>
    new Map(Object.entries(setupsOf(environment, { launch, homeDir, hookBins })) as [AgentId, Setup][]);
  const hookBins = [...setupsWith([]).values()]
    .flatMap(({ placements }) => placements)
    .filter((placement) => 'plugin' in placement || placement.entries.some(({ kind }) => kind === 'hook'))
    .flatMap((placement) => holdingOf(placement, homeDir).commands.map(({ bin }) => bin));
  return {
    launch,
    setups: setupsWith(hookBins),
    holdingsOf: ({ placements }) => placements.map((placement) => holdingOf(placement, homeDir)),
  };
}

/** A server alone, copied from the first release, is no connection: it never had hooks to miss. */
export function isConnected(holdings: Holding[], record: Map<string, unknown>): boolean {
  return holdings.some(
    ({ file, failure, commands }) => commands.some(({ isFull }) => !isFull) || (failure && record.has(file)),
  );
}

/** A change that was killed leaves a copy of the settings beside them, with any keys that they hold. */
export function removeLeftovers({ setups }: Survey): void {
  for (const { placements, skillFile } of setups.values())
    for (const file of [skillFile, ...placements.map((placement) => placement.file)]) removeLeftoversOf(targetOf(file));
}

function holdingOf(placement: Placement, homeDir: string): Holding {
  const { file } = placement;
  try {
    const text = textIn(file);
    if ('plugin' in placement) {
      const plugin = readPlugin(text ?? '');
      const call = launcherCallIn(plugin?.words ?? [], homeDir);
      return { file, commands: call ? [{ ...call, kind: 'hook' }] : [], missing: plugin ? [] : [{ kind: 'hook' }] };
    }
    const settings = settingsOf(file, text);
    const commands = placement.entries.flatMap((entry) =>
      find(settings, entry).flatMap(({ path, command }) => {
        const { enabled, disabled } = asObject(valueAt(settings, path));
        return command
          ? {
              ...command,
              kind: entry.kind,
              place: entry.path.join('.'),
              isSwitchedOff: enabled === false || disabled === true,
            }
          : [];
      }),
    );
    const missing = placement.entries.filter(
      (entry) => entry.recognise && !entry.isElsewhere && !isTaken(settings, entry) && !find(settings, entry).length,
    );
    return { file, commands, missing: missing.map(({ kind, path }) => ({ kind, place: path.join('.') })) };
  } catch (error) {
    return { file, failure: messageOf(error), commands: [], missing: [] };
  }
}
