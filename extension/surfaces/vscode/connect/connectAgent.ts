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
const STATES = { connected: 'Connected. Choose it to disconnect.', found: 'Found', absent: 'Not found' };

/** Shows what would change in the agents' settings, and changes it on a yes. An agent that is connected is disconnected. */
export async function connectAgent(client: EngineClient, documents: Documents, agent?: string): Promise<void> {
  const { sources } = await dataOf(client.run('status', {}));
  const named = sources.filter(({ id }) => id === agent);
  const chosen = named.length > 0 ? named : await chooseAgents(sources);
  const [operation, verb] =
    chosen[0].connection === 'connected' ? (['disconnect', 'Disconnect'] as const) : (['connect', 'Connect'] as const);
  const agents = chosen.map(({ id }) => id);
  const labels = listOf(chosen);
  const preview = await dataOf(client.run(operation, { agents }));
  if (preview.changes.length > 0) {
    const sight =
      operation === 'connect'
        ? ['An agent sees only the project that it works in, and what it sees goes to its model.']
        : [];
    const detail = [...preview.changes.map(describeChange), ...sight].join('\n\n');
    await answerTo(vscode.window.showInformationMessage(`${verb} ${labels}?`, { modal: true, detail }, verb));
  }
  const { changes, problems, nextSteps, textToCopy } = await dataOf(client.run(operation, { agents, yes: true }));
  for (const { file, message } of problems) notify('Warning', `${file}: ${message}`);
  if (changes.length > 0) notify('Information', `Retrace ${operation}ed ${labels}. ${nextSteps.join(' ')}`);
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

function chooseAgents(sources: SourceStatus[]): Promise<SourceStatus[]> {
  const found = sources.filter(({ connection }) => connection === 'found');
  const rank = ({ connection }: SourceStatus): number =>
    ['found', 'connected', undefined, 'absent'].indexOf(connection);
  const each = sources
    .toSorted((a, b) => rank(a) - rank(b))
    .map((source) => ({
      label: source.label,
      description: source.connection ? STATES[source.connection] : 'Text to copy',
      value: [source],
    }));
  const all = found.length > 1 ? [{ label: 'All that were found', description: listOf(found), value: found }] : [];
  return choose('Connect an Agent', 'You will see the changes before they are made', [...all, ...each]);
}

function describeChange({ agent, file, summary }: Connecting['changes'][number]): string {
  const short = file.startsWith(homedir()) ? `~${file.slice(homedir().length)}` : file;
  return `${agentOf(agent).label}, ${short}\n${summary}.`;
}

function listOf(sources: SourceStatus[]): string {
  return new Intl.ListFormat('en').format(sources.map(({ label }) => label));
}
