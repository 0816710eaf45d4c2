import * as vscode from 'vscode';
import type { EngineClient } from '../child/engineClient';
import type { Documents } from '../display/documents';
import { confirm } from '../display/notifications';
import { choose } from '../upkeep/choices';
import { configurationsFor } from './configurations';
import { writeLauncher } from './launcher';

/** Shows and copies an agent's configuration. Putting it in place is left to the user. */
export async function connectAgent(extensionPath: string, client: EngineClient, documents: Documents): Promise<void> {
  const configurations = configurationsFor(await writeLauncher(extensionPath));
  const choices = configurations.map((value) => ({ label: value.agent, description: value.instruction, value }));
  const { agent, instruction, text } = await choose('Connect an Agent', 'Choose the agent', choices);
  await vscode.env.clipboard.writeText(text);
  const page = [
    `# Connect ${agent} to Retrace`,
    `${instruction}, then start ${agent} again. It is on the clipboard.`,
    `\`\`\`\n${text}\n\`\`\``,
    `${agent} will see only the project that it works in, and what it sees goes to its model.`,
    'For every project, give `--all-projects` after `mcp`, and no `--project`.',
  ].join('\n\n');
  await documents.open({ title: `Connect ${agent}`, text: page, reread: () => Promise.resolve(page) }, client);
  confirm(`copied the configuration for ${agent}`);
}
