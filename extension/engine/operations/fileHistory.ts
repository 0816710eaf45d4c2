import { existsSync } from 'node:fs';
import { dirname, isAbsolute } from 'node:path';
import * as z from 'zod';
import { isoTime } from '../../core/time/dates';
import { normalizePath } from '../../core/projects';
import { passesFilter, type SessionInfo } from '../../core/sessions/sessionInfo';
import { fileKeyOf, pathInProject, touchedFilesOf } from '../../core/sessions/touchedFiles';
import { checkoutAround, realPathOf } from '../scope/projectRoots';
import { absolutePathOf } from '../scope/paths';
import { FILTERS, PROJECT_SCOPE, resolveFilter, resolveScope } from '../scope/scope';
import { memoBySession } from '../inventory/sessionMemo';
import { sessionEntryOf, type SessionEntry } from './listings';
import { defineOperation } from './operation';

export interface FileHistoryEntry extends SessionEntry {
  /** The matching files, from the project's root. */
  paths: string[];
  edits: number;
  reads: number;
  touchedAt: string;
}

export const filesTouchedBy = memoBySession(touchedFilesOf);

export const fileHistory = defineOperation({
  description: 'List the sessions that edited or read a file, the latest first.',
  input: z.strictObject({
    file: z.string().min(1).describe('A path, or the end of one such as "cart/total.ts".'),
    ...PROJECT_SCOPE,
    ...FILTERS,
  }),
  async run(engine, input, caller): Promise<{ sessions: FileHistoryEntry[]; warnings: string[] }> {
    const { homeDir } = engine.environment;
    const filter = await resolveFilter(input, Date.now());
    const absolute = absolutePathOf(input.file, caller, homeDir);
    const isHere =
      caller.cwd !== undefined && input.project === undefined && !input.allProjects && existsSync(absolute);
    const isExact = isHere || isAbsolute(input.file) || absolute === input.file;
    const ending = `/${input.file.replaceAll('\\', '/').replace(/^\.\//, '')}`;
    const checkout = checkoutAround(dirname(absolute), homeDir);
    return engine.read((inventory, store) => {
      const scope = resolveScope(inventory, input, isExact ? { ...caller, cwd: dirname(absolute) } : caller, homeDir);
      const entries = new Map<SessionInfo, FileHistoryEntry>();
      for (const { path: project } of scope.projects) {
        const wanted = pathInProject(
          { project, cwd: input.allProjects ? undefined : checkout },
          normalizePath(realPathOf(absolute)),
        );
        for (const session of inventory.sessions.values()) {
          if (session.project !== project || !passesFilter(session, filter)) continue;
          for (const { path, edits, reads, lastAtMs } of filesTouchedBy(inventory, store, session)) {
            const key = fileKeyOf(project, path);
            if (isExact ? key !== fileKeyOf(project, wanted) : !`/${key}`.endsWith(fileKeyOf(project, ending)))
              continue;
            const main = inventory.sessions.get(session.parentId ?? '') ?? session;
            const entry = entries.get(main) ?? {
              ...sessionEntryOf(main),
              paths: [],
              edits: 0,
              reads: 0,
              touchedAt: '',
            };
            entries.set(main, {
              ...entry,
              paths: [...new Set([...entry.paths, path])],
              edits: entry.edits + edits,
              reads: entry.reads + reads,
              touchedAt: [entry.touchedAt, isoTime(lastAtMs)].sort()[1],
            });
          }
        }
      }
      const sessions = [...entries.values()].sort((a, b) => b.touchedAt.localeCompare(a.touchedAt));
      return { sessions, warnings: scope.whyEmpty ? [scope.whyEmpty] : [] };
    });
  },
});
