import { homedir } from 'node:os';
import * as vscode from 'vscode';
import { agentOf } from '../../../core/sessions/agents';
import type { Connecting } from '../../../engine/connect/connections';
import type { SourceStatus } from '../../../engine/operations/status';
import type { EngineClient } from '../child/engineClient';
import type { Documents } from '../display/documents';
import { confirm, notify } from '../display/notifications';
import { answerTo, choose } from '../upkeep/choices';
import { dataOf } from '../upkeep/requests';

const OFFERED_KEY = 'connectOffered';
/** In the order in which they are listed. */
const STATES = {
  broken: 'Not working. Choose it to mend it.',
  found: 'Found',
  unskilled: 'Connected. Choose it to add the skill that learns facts.',
  connected: 'Connected. Choose it to disconnect.',
  other: 'Text to copy',
  absent: 'Not found',
};

/**
 * Shows what would change in the agents' settings, and changes it on a yes.
 * @param request Agents' ids, perhaps after `connect` or `disconnect`. Without that word, one that works is disconnected.
 */
export async function connectAgent(client: EngineClient, documents: Documents, request = ''): Promise<void> {
  const { sources } = await dataOf(client.run('status', {}));
  const words = request.split(' ');
  const named = sources.filter(({ id }) => words.includes(id));
  const chosen = named.length > 0 ? named : await chooseAgents(sources);
  const isRemoving = words[0] === 'disconnect' || (words[0] !== 'connect' && stateOf(chosen[0]) === 'connected');
  const operation = isRemoving ? 'disconnect' : 'connect';
  const verb = isRemoving ? 'Disconnect' : stateOf(chosen[0]) === 'broken' ? 'Mend' : 'Connect';
  const agents = chosen.map(({ id }) => id);
  const labels = listOf(chosen);
  const preview = await dataOf(client.run(operation, { agents }));
  if (preview.changes.length > 0) {
    const sight =
      operation === 'connect'
        ? ['An agent sees only the project that it works in, and what it sees goes to its model.']
        : [];
    const leftAlone = preview.problems.map(describeProblem);
    const detail = [...preview.changes.map(describeChange), ...leftAlone, ...sight].join('\n\n');
    await answerTo(vscode.window.showInformationMessage(`${verb} ${labels}?`, { modal: true, detail }, verb));
  }
  // With nothing shown, nothing may be changed: the file could have been mended in between.
  const isDue = preview.changes.length > 0 || preview.textToCopy !== undefined;
  const result = isDue ? await dataOf(client.run(operation, { agents, yes: true })) : preview;
  report(operation, chosen, result);
  const { nextSteps, textToCopy } = result;
  if (textToCopy === undefined) return;
  await vscode.env.clipboard.writeText(textToCopy);
  const page = [
    `# Connect ${labels} to Retrace`,
    `${nextSteps.join(' ')} It is on the clipboard.`,
    `\`\`\`\n${textToCopy}\n\`\`\``,
  ].join('\n\n');
  await documents.open({ title: `Connect ${labels}`, text: page, reread: () => Promise.resolve(page) }, client);
  confirm(`copied the configuration for ${labels}`);
}

/** Once, when there is memory to give and an agent to give it to. */
export async function offerToConnect(client: EngineClient, memento: vscode.Memento): Promise<void> {
  const status = memento.get(OFFERED_KEY) ? undefined : await client.run('status', {});
  if (!status?.ok) return;
  const { sources } = status.data;
  const used = sources.filter(({ connection, sessions }) => connection === 'found' && sessions > 0);
  if (used.length === 0) return;
  await memento.update(OFFERED_KEY, true);
  if (sources.some(({ connection }) => connection === 'connected')) return;
  notify('Information', `Retrace can remind ${listOf(used)} of what was worked out before, when it has the answer.`, {
    title: 'Connect…',
    command: 'retrace.connectAgent',
  });
}

function report(operation: 'connect' | 'disconnect', chosen: SourceStatus[], result: Connecting): void {
  const { changes, problems, unfinished, nextSteps, textToCopy } = result;
  const failed = chosen.filter(({ id }) => unfinished.includes(id));
  const done = chosen.filter((source) => !failed.includes(source));
  if (failed.length > 0) {
    const extent = changes.some(({ agent }) => unfinished.includes(agent)) ? 'only partly' : 'not';
    const message = [`Retrace could ${extent} ${operation} ${listOf(failed)}.`, ...problems.map(describeProblem)];
    notify('Warning', [...message, ...(done.length === 0 ? nextSteps : [])].join(' '), {
      title: 'Try Again',
      command: 'retrace.connectAgent',
      argument: [operation, ...unfinished].join(' '),
    });
  }
  if (done.length > 0 && textToCopy === undefined)
    notify('Information', `Retrace ${operation}ed ${listOf(done)}. ${nextSteps.join(' ')}`);
}

function stateOf({ connection, connectionFaults, lacksSkill }: SourceStatus): keyof typeof STATES {
  return connectionFaults?.length ? 'broken' : lacksSkill ? 'unskilled' : (connection ?? 'other');
}

function chooseAgents(sources: SourceStatus[]): Promise<SourceStatus[]> {
  const found = sources.filter(({ connection }) => connection === 'found');
  const rank = (source: SourceStatus): number => Object.keys(STATES).indexOf(stateOf(source));
  const each = sources
    .toSorted((a, b) => rank(a) - rank(b))
    .map((source) => ({
      label: source.label,
      description: STATES[stateOf(source)],
      value: [source],
    }));
  const all = found.length > 1 ? [{ label: 'All that were found', description: listOf(found), value: found }] : [];
  return choose('Connect an Agent', 'You will see the changes before they are made', [...all, ...each]);
}

function describeChange({ agent, file, summary }: Connecting['changes'][number]): string {
  return `${agentOf(agent).label}, ${shortPath(file)}\n${summary}.`;
}

function describeProblem({ file, message }: Connecting['problems'][number]): string {
  return `${shortPath(file)}: ${message}`;
}

function shortPath(file: string): string {
  return file.startsWith(homedir()) ? `~${file.slice(homedir().length)}` : file;
}

function listOf(sources: SourceStatus[]): string {
  return new Intl.ListFormat('en').format(sources.map(({ label }) => label));
}
