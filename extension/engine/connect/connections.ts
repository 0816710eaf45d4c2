import { messageOf, RetraceError } from '../../core/envelope';
import { AGENT_IDS, agentOf, type AgentId } from '../../core/sessions/agents';
import type { Problem } from '../../core/sessions/transcript';
import { clearHookFailures } from '../../store/hookFailures';
import { layoutOf } from '../../store/layout';
import type { Engine } from '../engine';
import { agentRuntime } from './agentRuntime';
import { readRecord, remember } from './connectionRecord';
import { writeLauncher } from './launcher';
import { tryLauncher } from './launcherTrial';
import { planAdding, planRemoving, type Placement, type Rewrite } from './placing';
import { checkReplaceable, removeSettings, settingsOf, writeSettings } from './settingsFiles';
import { textToCopy, type Setup } from './setups';
import { removeLeftovers, surveyOf } from './survey';

export interface Connecting {
  changes: { agent: string; file: string; summary: string }[];
  /** False when the changes are only shown. */
  isApplied: boolean;
  /** The agents that it was about. */
  agents: string[];
  /** Files that were left alone. */
  problems: Problem[];
  /** The agents that those files belong to. */
  unfinished: string[];
  nextSteps: string[];
  /** The configuration for an agent that Retrace does not set up. */
  textToCopy?: string;
}

export async function changeConnections(
  engine: Engine,
  named: string[],
  isAdding: boolean,
  isApplied: boolean,
): Promise<Connecting> {
  const unknown = named.find((id) => !AGENT_IDS.includes(id as AgentId));
  if (unknown !== undefined)
    throw new RetraceError('invalid-input', `No agent named ${unknown}. Known: ${AGENT_IDS.join(', ')}.`);
  const { storeDir } = engine;
  const survey = surveyOf(engine);
  const { launch, setups } = survey;
  const [launcher] = launch.files;
  const holdsOurs = (setup: Setup): boolean => survey.holdingsOf(setup).some(({ commands }) => commands.length > 0);
  const found = [...setups].flatMap(([id, setup]) => (setup.isFound || holdsOurs(setup) ? id : []));
  const agents = (named.length > 0 ? [...new Set(named)] : found) as AgentId[];
  const result: Connecting = { changes: [], isApplied, agents, problems: [], unfinished: [], nextSteps: [] };
  if (isApplied) removeLeftovers(survey);
  if (agents.length === 0) return result;

  const needsLauncher = isAdding && (await tryLauncher(launch)) !== undefined;
  if (isAdding && isApplied) {
    writeLauncher(storeDir, engine.options.assetsDir);
    const fault = await tryLauncher(launch);
    const message = `The launcher ${fault}, so no agent was changed. Programs must be able to run from the store's folder.`;
    if (fault) return { ...result, problems: [{ file: launcher, message }], unfinished: agents };
  }
  for (const agent of agents) {
    const setup = setups.get(agent);
    if (setup) {
      if (needsLauncher && holdsOurs(setup))
        result.changes.push({ agent, file: launcher, summary: 'Mend the launcher' });
      changeAgent(storeDir, agent, setup, isAdding, result);
      continue;
    }
    const { label } = agentOf(agent);
    result.textToCopy = isAdding ? textToCopy(launch) : undefined;
    result.nextSteps.push(
      isAdding
        ? `Add this server to the MCP settings of ${label} yourself.`
        : `Remove the server named retrace from ${label} yourself.`,
    );
  }
  if (isApplied)
    clearHookFailures(
      layoutOf(storeDir),
      result.changes.map(({ agent }) => agent),
    );
  if (isAdding && result.changes.length > 0 && agentRuntime().isEndedByUpdates) {
    result.nextSteps.push(
      'Without Node.js, agents run Retrace on the editor’s own program, and an update of the editor waits for that and then ends it. To avoid this, install Node.js and connect again.',
    );
  }
  if (result.changes.length > 0) result.nextSteps.push('Sessions that are open now are not affected. Start a new one.');
  return result;
}

function changeAgent(storeDir: string, agent: AgentId, setup: Setup, isAdding: boolean, result: Connecting): void {
  const steps = new Set<string | undefined>();
  for (const placement of isAdding ? setup.placements : setup.placements.toReversed()) {
    const { file, holds } = placement;
    try {
      const rewrite = changeFile(storeDir, placement, isAdding, result.isApplied);
      const { from, to, before, isRenewal } = rewrite;
      if (rewrite.keepsOwnServer)
        steps.add(
          `${file} already has a server named retrace, which stays. For tools that cost a third of the tokens, remove it and connect again.`,
        );
      if (to === from) continue;
      result.changes.push({ agent, file, summary: `${isRenewal ? 'Renew' : before ? 'Add' : 'Remove'} ${holds}` });
      steps.add(setup.stepAfter?.(settingsOf(file, from), settingsOf(file, to)));
      if (isAdding) steps.add(setup.nextStep);
    } catch (error) {
      if (error instanceof RetraceError) throw error;
      result.problems.push({ file, message: `It was left alone: ${messageOf(error)}. Mend that and try again.` });
      if (!result.unfinished.includes(agent)) result.unfinished.push(agent);
    }
  }
  result.nextSteps.push(...[...steps].filter((step) => step !== undefined));
}

/** The record is written before the file and cleared after it, so that a kill between the two loses nothing. */
function changeFile(storeDir: string, placement: Placement, isAdding: boolean, isApplied: boolean): Rewrite {
  const { file } = placement;
  const known = readRecord(storeDir).get(file);
  const rewrite = (isAdding ? planAdding : planRemoving)(placement, known);
  const { from, to, before } = rewrite;
  if (to !== from) checkReplaceable(file);
  if (!isApplied) return rewrite;
  if (to !== from) {
    if (before) remember(storeDir, file, before);
    if (to === undefined) removeSettings(file, known?.made);
    else writeSettings(file, from, to);
  }
  if (known && !before) remember(storeDir, file, undefined);
  return rewrite;
}
