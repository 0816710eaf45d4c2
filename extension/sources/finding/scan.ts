import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { systemCodeOf } from '../../core/envelope';
import type { Problem, TranscriptFile } from '../../core/sessions/transcript';
import { agentOf } from '../../core/sessions/agents';
import { slashed, type Source } from '../source';
import { entryPathOf } from '../sqlite/databaseFormat';
import { SOURCES } from '../sources';
import { Pacer } from '../files/pacer';
import { reasonOf } from '../files/reasonOf';
import { withTextFile } from '../files/textFile';

const ENTRIES_PER_EVENT_LOOP_TURN = 500;

/** Large trees of other people's files. */
const SKIPPED_FOLDERS = new Set(
  `node_modules bower_components site-packages __pycache__ .git .hg .svn .venv .tox .cache Caches .npm .pnpm-store
   .yarn .nvm .cargo .rustup .gradle .m2 .Trash $RECYCLE.BIN`.split(/\s+/),
);

/** In a folder, only these are opened to see what they are. `chat.jsonl.bak` is among them. */
const CANDIDATE_NAME = /\.(jsonl?|ndjson)(\.[^.]*)?$|\.(txt|db|vscdb)$/i;

interface Location {
  path: string;
  /** With links resolved, so that nothing is visited twice. */
  realPath: string;
}

/** One search of files and folders for transcripts. */
export class Scan {
  readonly files: TranscriptFile[] = [];
  readonly problems: Problem[] = [];
  private readonly foundRealPaths = new Set<string>();
  private readonly databases: Promise<void>[] = [];
  private readonly pacer = new Pacer(ENTRIES_PER_EVENT_LOOP_TURN);

  /** `owner` is the agent whose usual place this is. */
  async add(path: string, owner?: Source): Promise<void> {
    try {
      const root = { path, realPath: realpathSync.native(path) };
      const stats = statSync(path);
      if (stats.isDirectory()) await this.walk(root, owner);
      else if (!this.addFile(root)) {
        const labels = SOURCES.map(({ id }) => agentOf(id).label).join(', ');
        const fault = stats.size === 0 ? 'is empty' : `is not a transcript that Retrace reads (${labels})`;
        this.problems.push({ file: path, message: `This file ${fault}.` });
      }
    } catch (error) {
      this.reportUnreadable(path, error);
    }
    await Promise.all(this.databases.splice(0));
  }

  private async walk(root: Location, owner: Source | undefined): Promise<void> {
    const visited = new Set<string>();
    const folders = [root];
    // The list grows as it is walked.
    for (const folder of folders) {
      if (visited.has(folder.realPath) || owner?.skipsFolder?.(slashed(folder.path))) continue;
      visited.add(folder.realPath);
      for (const entry of this.list(folder.path)) {
        if (SKIPPED_FOLDERS.has(entry.name)) continue;
        if (entry.isFile() && owner?.skipsFile?.(slashed(childOf(folder.path, entry.name)))) continue;
        const subfolder = this.visit(folder, entry);
        // A link to a folder above the root would widen the search, up to the whole disk.
        if (subfolder && !root.realPath.startsWith(childOf(subfolder.realPath, ''))) folders.push(subfolder);
        if (this.pacer.isDue(1)) await this.pacer.rest();
      }
    }
  }

  private list(folder: string): Dirent[] {
    try {
      return readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      this.reportUnreadable(folder, error);
      return [];
    }
  }

  /** Adds the entry if it is a transcript, and returns it if it is a folder. */
  private visit(folder: Location, entry: Dirent): Location | undefined {
    const path = childOf(folder.path, entry.name);
    const isCandidate = CANDIDATE_NAME.test(entry.name);
    try {
      const isLink = entry.isSymbolicLink();
      const location = { path, realPath: isLink ? realpathSync.native(path) : childOf(folder.realPath, entry.name) };
      const target = isLink ? statSync(path) : entry;
      if (target.isDirectory()) return location;
      if (isCandidate && target.isFile()) this.addFile(location);
    } catch (error) {
      // Programs use dangling links as locks, so only one that is named like a transcript matters.
      if (isCandidate || systemCodeOf(error) !== 'ENOENT') this.reportUnreadable(path, error);
    }
    return undefined;
  }

  private addFile({ path, realPath }: Location): boolean {
    if (this.foundRealPaths.has(realPath)) return true;
    const reader = recognise(path);
    if (!reader) return false;
    const { size, mtimeMs } = statSync(path);
    this.foundRealPaths.add(realPath);
    const file = { path, source: reader.id, size, mtimeMs };
    const listing = reader.sessionsIn?.(path)?.then(
      (entries) =>
        entries.forEach(({ id, ...entry }) =>
          this.files.push({ ...file, ...entry, path: entryPathOf(path, id), size: 1 }),
        ),
      (error: unknown) => this.reportUnreadable(path, error),
    );
    if (listing) this.databases.push(listing);
    else this.files.push(file);
    return true;
  }

  private reportUnreadable(path: string, error: unknown): void {
    this.problems.push({ file: path, message: `Cannot read this path: ${reasonOf(error)}` });
  }
}

function recognise(path: string): Source | undefined {
  const slashedPath = slashed(path);
  const byPath = SOURCES.find((reader) => reader.recognisesPath(slashedPath));
  // Another database may hold sign-in tokens, and is not opened.
  if (byPath || /\.(?:vsc)?db$/i.test(path)) return byPath;
  const head = withTextFile(path, (file) => file.head());
  return SOURCES.find((reader) => reader.recognisesHead(head));
}

/** `path.join` normalises again, which shows in a scan of many files. */
function childOf(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}
