import { messageOf, RetraceError } from '../../core/envelope';
import { asObject, parseJson } from '../../core/json';
import { AGENT_IDS, agentOf, type AgentId } from '../../core/sessions/agents';
import type { Problem } from '../../core/sessions/transcript';
import { readText, replaceFile } from '../../store/files';
import { layoutOf } from '../../store/layout';
import type { Engine } from '../engine';
import { agentRuntime } from './agentRuntime';
import { launchOf, writeLauncher } from './launcher';
import { carryOut, holdsOurs, planAdding, planRemoving, type Before } from './placing';
import { setupsOf, textToCopy } from './setups';

export interface Connecting {
  changes: { agent: string; file: string; summary: string }[];
  /** False when the changes are only shown. */
  isApplied: boolean;
  /** The agents that it was about. */
  agents: string[];
  /** Files that were left alone. */
  problems: Problem[];
  nextSteps: string[];
  /** The configuration for an agent that Retrace does not set up. */
  textToCopy?: string;
}

export type Connection = 'connected' | 'found' | 'absent';

/** Of the agents that Retrace can set up. */
export function connectionsOf({ environment, storeDir }: Engine): Partial<Record<AgentId, Connection>> {
  return Object.fromEntries(
    Object.entries(setupsOf(environment, launchOf(storeDir))).map(([id, { isFound, placements }]) => [
      id,
      placements.some(holdsOurs) ? 'connected' : isFound ? 'found' : 'absent',
    ]),
  );
}

export function changeConnections(engine: Engine, named: string[], isAdding: boolean, isApplied: boolean): Connecting {
  const unknown = named.find((id) => !AGENT_IDS.includes(id as AgentId));
  if (unknown !== undefined)
    throw new RetraceError('invalid-input', `No agent named ${unknown}. Known: ${AGENT_IDS.join(', ')}.`);
  const launch = launchOf(engine.storeDir);
  const setups = setupsOf(engine.environment, launch);
  const found = Object.entries(connectionsOf(engine)).flatMap(([id, state]) => (state === 'absent' ? [] : id));
  const agents = (named.length > 0 ? [...new Set(named)] : found) as AgentId[];
  const recordFile = layoutOf(engine.storeDir).connections;
  const record = { ...asObject(parseJson(readText(recordFile) ?? '')) } as Record<string, Before | undefined>;
  const remember = (file: string, before: Before | undefined): void =>
    replaceFile(recordFile, JSON.stringify(Object.assign(record, { [file]: before })), { durable: true });
  const result: Connecting = { changes: [], isApplied, agents, problems: [], nextSteps: [] };
  if (isAdding && isApplied && agents.length > 0) writeLauncher(engine.storeDir, engine.options.assetsDir);

  for (const agent of agents) {
    const { label } = agentOf(agent);
    const { placements = [], nextStep } = setups[agent] ?? {};
    if (placements.length === 0) {
      result.textToCopy = isAdding ? textToCopy(launch) : undefined;
      result.nextSteps.push(
        isAdding
          ? `Add this server to the MCP settings of ${label} yourself.`
          : `Remove the server named retrace from ${label} yourself.`,
      );
    }
    for (const placement of isAdding ? placements : placements.toReversed()) {
      const { file, holds } = placement;
      try {
        const rewrite = (isAdding ? planAdding : planRemoving)(placement, record[file]);
        if (rewrite.keepsOwnServer)
          result.nextSteps.push(
            `${file} already has a server named retrace, which stays. For tools that cost a third of the tokens, remove it and connect again.`,
          );
        if (rewrite.to === rewrite.from) continue;
        if (isApplied && isAdding) remember(file, rewrite.before);
        if (isApplied) carryOut(rewrite);
        if (isApplied && record[file] && !isAdding) remember(file, undefined);
        result.changes.push({ agent, file, summary: `${isAdding ? 'Add' : 'Remove'} ${holds}` });
      } catch (error) {
        if (error instanceof RetraceError) throw error;
        result.problems.push({ file, message: `It was left alone: ${messageOf(error)}. Mend that and try again.` });
      }
    }
    if (isAdding && nextStep && result.changes.some((change) => change.agent === agent))
      result.nextSteps.push(nextStep);
  }
  if (isAdding && result.changes.length > 0 && agentRuntime().isEndedByUpdates) {
    result.nextSteps.push(
      'Without Node.js, agents run Retrace on the editor’s own program, and an update of the editor waits for that and then ends it. To avoid this, install Node.js and connect again.',
    );
  }
  if (result.changes.length > 0) result.nextSteps.push('Sessions that are open now are not affected. Start a new one.');
  return result;
}
