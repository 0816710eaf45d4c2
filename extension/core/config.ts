import * as z from 'zod';
import { BRIEFING_SETTINGS } from './briefing/settings';
import { AGENT_IDS } from './sessions/agents';
import { RetraceError } from './envelope';
import { LEARNING_SETTINGS } from './facts/settings';
import { HOOK_SETTINGS } from './hooks/occasion';
import { REDACTION_MODES } from './redaction/redact';
import { TOOL_SETTINGS } from './tools/settings';

/** Every setting, by its dotted key. The editor shows them as `retrace.<key>`. */
export const SETTINGS = {
  budget: z
    .int()
    .min(0)
    .default(4000)
    .describe(
      'The most tokens (o200k_base) that an answer may take. One stops sooner when the rest is unlikely to add anything.',
    ),
  'editor.originHover': z
    .boolean()
    .default(true)
    .describe('On a line that an agent wrote, show when and for what request in the hover.'),
  'editor.terminalHint': z
    .boolean()
    .default(true)
    .describe("When a terminal's command fails with an error that was solved before, say so in the status bar."),
  'sources.folders': z
    .array(z.string().min(1))
    .default([])
    .describe(
      "Folders to read besides the agents' usual places. They may hold transcripts at any depth; `~` is your home.",
    ),
  'sources.exclude': z
    .array(z.string())
    .default([])
    .describe(`Programs whose transcripts are not read: ${AGENT_IDS.map((id) => `\`${id}\``).join(', ')}.`),
  'projects.exclude': z
    .array(z.string().min(1))
    .default([])
    .describe(
      'Projects that are not read, each a folder (with all below it), a folder name, or a glob such as `~/clients/*`. What is stored already stays until you forget it.',
    ),
  'redaction.mode': z
    .enum(REDACTION_MODES)
    .default('pattern_only')
    .describe(
      'How secrets are found before text is stored: by known patterns, by how random a word looks (which alone misses ordinary passwords), or both. What is stored is redacted again to match, which cannot be undone.',
    ),
  'embedding.runtime': z
    .enum(['automatic', 'native', 'webassembly'])
    .default('automatic')
    .describe(
      "What runs the model, from the next start. Native onnxruntime is several times faster, but on Windows it reports its use to the system's telemetry, so `automatic` takes WebAssembly there.",
    ),
  'sync.folder': z
    .string()
    .default('')
    .describe(
      'A folder that Syncthing, Dropbox, git or a mount carries between your machines. Memory is kept the same on all that name it. Whoever can read the folder can read your memory, unless you set it up with a passphrase: use **Retrace: Sync Through a Folder…** for that.',
    ),
  'ranking.retrievers': z
    .enum(['both', 'keywords', 'vectors'])
    .default('both')
    .describe('Match a question by its words (BM25), by its meaning (vectors), or both.'),
  'ranking.fusion': z
    .enum(['weighted', 'rrf'])
    .default('weighted')
    .describe('How words and meaning are combined: by weighted scores, or by reciprocal rank fusion (k = 60).'),
  'ranking.context': z
    .boolean()
    .default(true)
    .describe('Let a passage gain from a match in its session and in the turns around it.'),
  'ranking.priors': z
    .boolean()
    .default(true)
    .describe('Prefer prompts, conclusions and failures to tool output and edits.'),
  'ranking.topics': z
    .boolean()
    .default(true)
    .describe('Add passages on the same topic as the best matches to the candidates.'),
  'ranking.recency': z
    .number()
    .min(0)
    .max(3)
    .default(0.3)
    .describe('The most that a passage can gain for being recent; it halves every 30 days. 0 turns it off.'),
  'ranking.lengthPenalty': z.boolean().default(true).describe('Hold long passages to a higher standard.'),
  'ranking.deduplicate': z.boolean().default(true).describe('Leave out passages that repeat one already chosen.'),
  'ranking.mmr': z.boolean().default(true).describe('Trade some relevance for variety (maximal marginal relevance).'),
  'ranking.mmrLambda': z
    .number()
    .min(0)
    .max(1)
    .default(0.7)
    .describe('That trade: 1 is relevance alone, 0 variety alone.'),
  'ranking.stopEarly': z
    .boolean()
    .default(true)
    .describe('Leave the rest of the budget unused when only weak matches remain.'),
  ...BRIEFING_SETTINGS,
  ...TOOL_SETTINGS,
  ...HOOK_SETTINGS,
  ...LEARNING_SETTINGS,
};

const CONFIG = z.object(SETTINGS);

export type Config = z.output<typeof CONFIG>;

/** Unknown keys pass, since a later release may have written them. */
export function parseConfig(values: unknown, origin: string): Config {
  const parsed = CONFIG.safeParse(values);
  if (parsed.success) return parsed.data;
  throw new RetraceError('invalid-config', `${describeIssues(parsed.error)}. Correct or remove that in ${origin}.`);
}

export function describeIssues(error: z.ZodError): string {
  return error.issues.map(({ path, message }) => (path.length ? `${path.join('.')}: ${message}` : message)).join('; ');
}
