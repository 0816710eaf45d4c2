// The build runs this and saves what it gives, so that the command line can parse and list without loading the engine.
import * as z from 'zod';
import { OPERATIONS, type OperationName } from '../../engine/operations';
import { CONFINED_READS } from '../../engine/operations/access';
import { FILTERS, PROJECT_SCOPE } from '../../engine/scope/scope';
import { jsonSchemaOf, TOOLS, type Tool } from '../../engine/tools/definitions';
import { LEAN_TOOLS } from '../../engine/tools/leanTools';
import type { Interface, ListedTool, OperationFacts } from './interface';

const SCOPE = {
  ...PROJECT_SCOPE,
  project: PROJECT_SCOPE.project.describe('Only this project, by path or name.'),
  ...FILTERS,
};
const SERVER = z.object({
  ...PROJECT_SCOPE,
  ...FILTERS,
  watch: z.boolean().default(true).describe('Keep memory current while running.'),
});
const LEAN = z.boolean().default(false).describe('List only a few tools, briefly described, none of which writes.');
const PORT = z.int().default(0).describe('The port. The default is any that is free.');

export function describeInterface(): Interface {
  const names = Object.keys(OPERATIONS) as OperationName[];
  return {
    operations: Object.fromEntries(names.map((name) => [name, factsOf(name)])) as Interface['operations'],
    servers: { mcp: schemaOf(SERVER.extend({ lean: LEAN })), serve: schemaOf(SERVER.extend({ port: PORT })) },
    tools: TOOLS.map(listed),
    leanTools: LEAN_TOOLS.map((tool) => ({ ...tool, annotations: { readOnlyHint: true, openWorldHint: false } })),
  };
}

/** Every command that reads takes the scope flags. Those that its operation has no field for confine it instead. */
function factsOf(name: OperationName): OperationFacts {
  const { description } = OPERATIONS[name];
  const input: z.ZodObject = OPERATIONS[name].input;
  const isRead = CONFINED_READS.includes(name);
  const confining = Object.entries(SCOPE).filter(([flag]) => isRead && !(flag in input.shape));
  return {
    description,
    input: schemaOf(input.extend(Object.fromEntries(confining))),
    confining: confining.map(([flag]) => flag),
    isQuestion: isRead || name === 'brief',
  };
}

function listed(tool: Tool): ListedTool {
  const { name, title, description, writes } = tool;
  const annotations = { readOnlyHint: !writes, destructiveHint: false, openWorldHint: false };
  return { name, title, description, inputSchema: jsonSchemaOf(tool), annotations };
}

function schemaOf(input: z.ZodObject): z.core.JSONSchema.JSONSchema {
  return z.toJSONSchema(input, { io: 'input' });
}
