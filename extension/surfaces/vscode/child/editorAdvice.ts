import type { Envelope } from '../../../core/envelope';
import type { Problem } from '../../../core/sessions/transcript';

/** The engine's advice for the command line, and what does the same in the editor. Longer phrases come first. */
const REWORDINGS: [string | RegExp, string][] = [
  ['"retrace ingest", or "Retrace: Index Now" in VS Code', '“Retrace: Index Now”'],
  [
    'For a transcript, use "retrace ingest"',
    'For a transcript, use “Add Transcript Folder…” in “Retrace: Manage Memory…”',
  ],
  ['"retrace ingest"', '“Retrace: Index Now”'],
  ['"retrace incognito off"', '“Retrace: Toggle Incognito”'],
  [/"retrace sync (?:FOLDER|--passphrase|--off)"/g, '“Retrace: Sync Through a Folder…”'],
  ['"retrace note list" gives the ids', '“Retrace: Notes” lists those that exist'],
  [/Take one from "retrace \w+"(?: or from a search)?/g, 'It may have been forgotten, or not indexed yet'],
  [/ \((?:"retrace projects"|--all-projects|--project)\)/g, ''],
  ['with --store or RETRACE_HOME', 'with RETRACE_HOME'],
  [', or add --force', ''],
  ['Name it with --session', 'Use “Export Session as Markdown…”'],
  ['--session, --chunk, --project, --query, --since or --until', 'a session, a passage, a project, words or dates'],
];

function forEditor(message: string): string {
  return REWORDINGS.reduce((text, [advice, instead]) => text.replaceAll(advice, instead), message);
}

/** Rewords a reply's failure, warnings and problems. Recalled text is never touched. */
export function withEditorAdvice<Data>(reply: Envelope<Data>): Envelope<Data> {
  if (!reply.ok) return { ok: false, error: reworded(reply.error) };
  const { warnings, problems } = (reply.data ?? {}) as { warnings?: string[]; problems?: Problem[] };
  if (!warnings && !problems) return reply;
  const data = {
    ...reply.data,
    ...(warnings && { warnings: warnings.map(forEditor) }),
    ...(problems && { problems: problems.map(reworded) }),
  };
  return { ok: true, data };
}

export function reworded<Told extends { message: string }>(told: Told): Told {
  return { ...told, message: forEditor(told.message) };
}
