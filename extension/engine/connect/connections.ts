import { dirname } from 'node:path';
import { messageOf, RetraceError } from '../../core/envelope';
import { AGENT_IDS, agentOf, type AgentId } from '../../core/sessions/agents';
import type { Problem } from '../../core/sessions/transcript';
import { clearHookFailures } from '../../store/hookFailures';
import { layoutOf } from '../../store/layout';
import type { Engine } from '../engine';
import { agentRuntime } from './agentRuntime';
import { readRecord, remember, type Before } from './connectionRecord';
import { writeLauncher } from './launcher';
import { tryLauncher } from './launcherTrial';
import { planAdding, planRemoving, type Rewrite } from './placing';
import { checkReplaceable, removeSettings, writeSettings } from './othersFiles';
import { settingsOf } from './settingsFiles';
import { textToCopy, type Setup } from './setups';
import { skillFor } from './skill';
import { isUsersSkill, planAddingSkill, planRemovingSkill, skillCopiesOf } from './skillCopies';
import { isConnected, removeLeftovers, surveyOf, type Survey } from './survey';

const SKILL = 'the skill that learns facts';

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
  // The skill may stand in a folder that was made for the settings, so it comes last and goes first.
  if (!isAdding) removeSkills(storeDir, survey, agents, result);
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
  if (isAdding) addSkills(storeDir, survey, agents, result);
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
    unlessLeftAlone(agent, file, result, () => {
      const plan = isAdding ? planAdding : planRemoving;
      const rewrite = changeFile(storeDir, file, (known) => plan(placement, known), result.isApplied);
      const { from, to, before, isRenewal } = rewrite;
      if (rewrite.keepsOwnServer)
        steps.add(
          `${file} already has a server named retrace, which stays. For tools that cost a third of the tokens, remove it and connect again.`,
        );
      if (to === from) return;
      result.changes.push({ agent, file, summary: `${isRenewal ? 'Renew' : before ? 'Add' : 'Remove'} ${holds}` });
      steps.add(setup.stepAfter?.(settingsOf(file, from), settingsOf(file, to)));
      if (isAdding) steps.add(setup.nextStep);
    });
  }
  result.nextSteps.push(...[...steps].filter((step) => step !== undefined));
}

function addSkills(storeDir: string, { setups, launch }: Survey, agents: AgentId[], result: Connecting): void {
  for (const { file, readers } of skillCopiesOf(setups)) {
    const agent = agents.find((id) => readers.includes(id) && !result.unfinished.includes(id));
    if (!agent) continue;
    if (isUsersSkill(file)) {
      result.nextSteps.push(`${file} is yours, and stays. For Retrace's skill, remove it and connect again.`);
      continue;
    }
    unlessLeftAlone(agent, file, result, () => {
      const plan = (known?: Before): Rewrite => planAddingSkill(file, skillFor(launch), known);
      const { from, to, isRenewal } = changeFile(storeDir, file, plan, result.isApplied);
      if (to !== from) result.changes.push({ agent, file, summary: `${isRenewal ? 'Renew' : 'Add'} ${SKILL}` });
    });
  }
}

function removeSkills(storeDir: string, survey: Survey, agents: AgentId[], result: Connecting): void {
  const staying = [...survey.setups].flatMap(([id, setup]) =>
    !agents.includes(id) && isConnected(survey.holdingsOf(setup), readRecord(storeDir)) ? id : [],
  );
  for (const { file, readers } of skillCopiesOf(survey.setups)) {
    const leaving = agents.filter((id) => readers.includes(id));
    if (leaving.length === 0 || staying.some((id) => readers.includes(id))) continue;
    if (isUsersSkill(file)) {
      if (readRecord(storeDir).has(file)) result.nextSteps.push(`${file} holds changes of yours, and stays.`);
      continue;
    }
    const [agent] = leaving;
    unlessLeftAlone(agent, file, result, () => {
      const plan = (known?: Before): Rewrite => planRemovingSkill(file, known);
      const { from, to } = changeFile(storeDir, file, plan, result.isApplied, dirname(file));
      if (to !== from) result.changes.push({ agent, file, summary: `Remove ${SKILL}` });
    });
  }
}

function unlessLeftAlone(agent: AgentId, file: string, result: Connecting, change: () => void): void {
  try {
    change();
  } catch (error) {
    if (error instanceof RetraceError) throw error;
    result.problems.push({ file, message: `It was left alone: ${messageOf(error)}. Mend that and try again.` });
    if (!result.unfinished.includes(agent)) result.unfinished.push(agent);
  }
}

/**
 * The record is written before the file and cleared after it, so that a kill between the two loses nothing.
 * @param ownFolder Goes with the file, even if there is no record of making it.
 */
function changeFile(
  storeDir: string,
  file: string,
  plan: (known?: Before) => Rewrite,
  isApplied: boolean,
  ownFolder?: string,
): Rewrite {
  const known = readRecord(storeDir).get(file);
  const rewrite = plan(known);
  const { from, to, before } = rewrite;
  if (to !== from) checkReplaceable(file);
  if (!isApplied) return rewrite;
  if (to !== from) {
    if (before) remember(storeDir, file, before);
    if (to === undefined) removeSettings(file, known?.made ?? ownFolder);
    else writeSettings(file, from, to);
  }
  if (known && !before) remember(storeDir, file, undefined);
  return rewrite;
}
