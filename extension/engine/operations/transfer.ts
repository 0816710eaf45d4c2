import * as z from 'zod';
import { failureOf, RetraceError } from '../../core/envelope';
import { betweenMarkers } from '../../core/text/ownOutput';
import type { Problem } from '../../core/sessions/transcript';
import { sessionMarkdown } from '../../core/sessions/sessionMarkdown';
import { findSession, notFound, turnsOf } from '../inventory/lookup';
import { DAMAGE_WARNING } from '../../store/catalog';
import { repairStore } from '../ingest/repair';
import { absolutePathOf } from '../scope/paths';
import { findProject } from '../scope/scope';
import { writeExport } from '../transfer/exportFile';
import { exportLines } from '../transfer/exportRecords';
import { importFile } from '../transfer/importRecords';
import { embedOrExplain } from './ingest';
import { defineOperation, signalOf } from './operation';
import type { ImportTally } from '../transfer/importTally';

export const exportMemory = defineOperation({
  description: 'Write everything to a JSON Lines file, or one session as Markdown.',
  input: z.strictObject({
    file: z.string().min(1).describe('The file to write.'),
    session: z.string().min(1).optional().describe('Only this session and its subagents.'),
    project: z.string().min(1).optional().describe('Only the sessions of this project.'),
    allProjects: z.boolean().default(false).describe('Every project, as is the default here.'),
    format: z
      .enum(['jsonl', 'markdown'])
      .optional()
      .describe('The default is Markdown for a .md file, else JSON Lines.'),
    force: z.boolean().default(false).describe('Replace the file even if it is not an earlier export.'),
  }),
  async run(engine, input, caller): Promise<{ sessions: number; file: string; warnings: string[] }> {
    const { homeDir } = engine.environment;
    const file = absolutePathOf(input.file, caller, homeDir);
    const isMarkdown = input.format ? input.format === 'markdown' : /\.(md|markdown)$/i.test(file);
    if (isMarkdown && input.session === undefined) {
      throw new RetraceError(
        'invalid-input',
        'Markdown holds one session. Name it with --session, or export to a .jsonl file.',
      );
    }
    // A store that cannot be written is the one most in need of a backup.
    await (await engine.store()).upgrade(caller.signal).catch((error: unknown) => {
      if (failureOf(error).code !== 'store-unwritable') throw error;
    });
    const chosen = await engine.read((inventory, store) => {
      const session = input.session === undefined ? undefined : findSession(inventory, input.session);
      if (input.session !== undefined && !session) throw notFound('session', input.session);
      const project = input.project && findProject(inventory, input.project, caller, homeDir).path;
      const all = session ? inventory.familyOf(session) : [...inventory.sessions.values()];
      const sessions = all.filter((one) => !project || one.project === project);
      const ids = new Set(sessions.map(({ id }) => id));
      return {
        ids: [...ids],
        mainCount: sessions.filter(({ parentId }) => !ids.has(parentId ?? '')).length,
        documents: isMarkdown
          ? sessions.map((one) => marked(sessionMarkdown(one, turnsOf(inventory, store, one))))
          : [],
      };
    });
    const isWhole = input.session === undefined && input.project === undefined;
    await writeExport(
      file,
      isMarkdown ? chosen.documents : exportLines(engine, chosen.ids, isWhole, signalOf(engine, caller)),
      input.force,
    );
    const isDamaged = (await engine.store()).catalog().damaged.length > 0;
    return { sessions: chosen.mainCount, file, warnings: isDamaged ? [DAMAGE_WARNING] : [] };
  },
});

/** All but the title stands between the markers, so that the document is known again if it is pasted into a chat. */
function marked(markdown: string): string {
  const titleEnd = markdown.indexOf('\n');
  return `${markdown.slice(0, titleEnd)}\n\n${betweenMarkers(markdown.slice(titleEnd + 1))}\n\n`;
}

interface ImportResult extends Pick<ImportTally, 'taken' | 'skipped' | 'removed' | 'summary'> {
  sessions: number;
  changedSessions: number;
  isOwnBackup: boolean;
  problems: Problem[];
}

export const importMemory = defineOperation({
  description:
    "Merge an export into the store. This machine's own backup also removes what it had forgotten or kept incognito; any other export removes nothing.",
  input: z.strictObject({
    file: z.string().min(1).describe('A JSON Lines file that "export" wrote.'),
    embed: z.boolean().default(true).describe('Make the vectors too, and return when they are done.'),
  }),
  async run(engine, input, caller): Promise<ImportResult> {
    const signal = signalOf(engine, caller);
    const store = await engine.store();
    try {
      const repaired = await repairStore(engine, store, signal);
      const imported = await importFile(engine, absolutePathOf(input.file, caller, engine.environment.homeDir), signal);
      const problems = [
        ...repaired,
        ...imported.problems,
        ...(input.embed ? await embedOrExplain(engine, signal) : []),
      ];
      const changed = engine.inventoryOf(store).mainSessions.filter(({ id }) => imported.changedSessions.has(id));
      const { sessionCount: sessions, isOwnBackup } = imported;
      const { taken, skipped, removed, summary } = imported.tally;
      return { sessions, changedSessions: changed.length, isOwnBackup, taken, skipped, removed, summary, problems };
    } finally {
      engine.emit({ type: 'idle' });
    }
  },
});
