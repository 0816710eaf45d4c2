import * as z from 'zod';
import type { Connecting } from '../connect/connections';
import { defineOperation, type Operation } from './operation';

const INPUT = z.strictObject({
  agents: z
    .array(z.string())
    .default([])
    .describe('Such as claude-code or codex. The default is those that are found.'),
  yes: z.boolean().default(false).describe('Make the changes. Without it, they are shown first.'),
});

function changing(isAdding: boolean, description: string): Operation<typeof INPUT, Connecting> {
  return defineOperation({
    description,
    input: INPUT,
    async run(engine, { agents, yes }) {
      const { changeConnections } = await import('../connect/connections');
      const result = await changeConnections(engine, agents, isAdding, yes);
      if (yes) engine.emit({ type: 'changed' });
      return result;
    },
  });
}

export const connect = changing(
  true,
  "Give agents this memory: add the MCP server and the hooks to each one's user settings.",
);
export const disconnect = changing(false, 'Take out of the agents’ settings what "connect" added.');
