import * as z from 'zod';

/** What an agent's hook reports, in the same words for every agent. */
export const HOOK_EVENT = z.strictObject({
  source: z.string().describe('The agent.'),
  moment: z.enum(['start', 'resume', 'compaction', 'prompt', 'command']).describe('What has just happened.'),
  sessionId: z.string().min(1).max(300).describe("The agent's id for the session."),
  cwd: z.string().min(1).describe("The session's folder."),
  transcript: z.string().optional().describe("The session's transcript."),
  text: z.string().default('').describe('The prompt, or the command line.'),
  output: z.string().default('').describe('What the command printed.'),
  exitCode: z.int().optional().describe("The command's exit code, if the agent tells."),
  window: z.int().min(1).optional().describe("The model's context window, if the agent tells."),
  tellsOfCompaction: z.boolean().default(true).describe('False for an agent that has no event after a compaction.'),
  deadlineMs: z.number().default(8e15).describe('The time after which nobody waits for the answer.'),
});

export type HookEvent = z.output<typeof HOOK_EVENT>;
export type HookInput = z.input<typeof HOOK_EVENT>;

export type Occasion = 'start' | 'compaction' | 'prompt' | 'failure';

/** The most tokens that each may add. */
export const ALLOWANCES: Record<Occasion, number> = { start: 500, compaction: 800, prompt: 600, failure: 200 };

const switchFor = (description: string): z.ZodDefault<z.ZodBoolean> => z.boolean().default(true).describe(description);

export const HOOK_SETTINGS = {
  'hooks.start': switchFor(
    "When a connected agent starts a session, give it your notes and where the branch's work stands.",
  ),
  'hooks.compaction': switchFor('After it compacts, remind it of what it was doing, had decided and had changed.'),
  'hooks.prompt': switchFor('Add the answer to a prompt when memory very likely has one.'),
  'hooks.failure': switchFor('When a command fails, tell it what solved that error before.'),
};
