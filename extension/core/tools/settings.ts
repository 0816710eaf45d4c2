import * as z from 'zod';

export const TOOL_SETTINGS = {
  incognito: z
    .boolean()
    .default(false)
    .describe(
      'Remember nothing that is said from now on, and give agents nothing. It holds for every window and agent, and what was said stays out after you turn it off.',
    ),
  'tools.allProjects': z
    .boolean()
    .default(false)
    .describe(
      "Let the editor's chat and tools look in other projects than the open one. What a model is given may leave this machine.",
    ),
  'tools.searchLimit': z
    .int()
    .min(1)
    .default(5)
    .describe('The most calls to each search tool in one chat request, or in one minute.'),
  'tools.otherLimit': z.int().min(1).default(10).describe('The same for each other tool.'),
  'tools.searchTimeout': z
    .number()
    .positive()
    .max(3600)
    .default(15)
    .describe('The seconds after which a search is given up.'),
  'tools.otherTimeout': z
    .number()
    .positive()
    .max(3600)
    .default(30)
    .describe('The same for `searchAll` and the other tools.'),
};
