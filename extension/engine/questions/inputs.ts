import * as z from 'zod';

const MAX_QUERY_CHARS = 20_000;

export const QUERY = z
  .string()
  .max(MAX_QUERY_CHARS, `A question may have up to ${MAX_QUERY_CHARS} characters; keep the part that matters`);

export const BUDGET = {
  budget: z
    .int()
    .min(0)
    .optional()
    .describe('The most tokens that the text may take. The default is 4,000, or the setting.'),
};

export const SESSION_SCOPE = {
  session: z.string().min(1).optional().describe('Only this session and its subagents.'),
};
