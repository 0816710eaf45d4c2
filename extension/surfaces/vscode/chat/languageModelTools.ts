import * as vscode from 'vscode';
import type { Memories } from '../memory/memories';
import { quoted } from './markdown';
import { ConfinedMemory } from '../memory/confinedMemory';

export const TOOL_PREFIX = 'retrace_';

/** An entry of the manifest's `languageModelTools`, which `npm run manifest` writes from the tool table. */
export interface ContributedTool {
  name: string;
  displayName: string;
  modelDescription: string;
  inputSchema: object;
  tags: string[];
}

export function contributedTools(extension: vscode.Extension<unknown>): ContributedTool[] {
  const manifest = extension.packageJSON as { contributes: { languageModelTools: ContributedTool[] } };
  return manifest.contributes.languageModelTools;
}

export function asksFirst({ tags }: ContributedTool): boolean {
  return tags.includes('writes');
}

export function registerTool(tool: ContributedTool, memories: Memories): vscode.Disposable {
  return vscode.lm.registerTool<Record<string, unknown>>(tool.name, {
    prepareInvocation: ({ input }) => ({
      invocationMessage: `Retrace: ${tool.displayName}`,
      confirmationMessages: asksFirst(tool) ? confirmationOf(tool, input) : undefined,
    }),
    async invoke({ input }, token) {
      const memory = await ConfinedMemory.open(memories.current, token);
      const { text } = await memory.callTool({
        tool: tool.name.slice(TOOL_PREFIX.length),
        input,
        asker: { source: 'copilot-chat' },
      });
      return new vscode.LanguageModelToolResult([new vscode.LanguageModelTextPart(text)]);
    },
  });
}

function confirmationOf(
  tool: ContributedTool,
  input: Record<string, unknown>,
): vscode.LanguageModelToolConfirmationMessages {
  const fields = Object.entries(input)
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`);
  return {
    title: `Retrace: ${tool.displayName}`,
    message: new vscode.MarkdownString(`Save this for later sessions?\n\n${quoted(fields.join('\n'))}`),
  };
}
