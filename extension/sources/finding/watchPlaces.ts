import { existsSync, readdirSync, realpathSync, statSync, watch, type FSWatcher } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import { slashed } from '../source';
import { sourceOf } from '../sources';

const TRANSCRIPT_NAME = /\.(?:jsonl?|ndjson|zst|txt|(?:vsc)?db(?:-wal|-journal)?)$/i;
const NEVER_HOLDS_TRANSCRIPTS = /^(?:node_modules|\.git|\.cache|\.venv)$/;
const MAX_WATCHED_FOLDERS = 20_000;
/** On Linux, Node's recursive watch opens a watch for every file, and the editor's storage has many. */
const WATCHES_WHOLE_TREES = process.platform !== 'linux';

export interface Place {
  path: string;
  /** The agent whose usual place this is. */
  source?: string;
}

/** Calls back when a transcript may have changed in any of the places, even in one that does not exist yet. */
export class PlaceWatcher {
  private readonly watchers = new Map<string, FSWatcher>();
  private places = '';
  private isStale = true;
  /** False when the system refused a watch, so that the caller has to poll. */
  isComplete = true;

  constructor(private readonly onChange: () => void) {}

  /** Call it before each read, so that folders made since the last are watched before they are listed. */
  follow(places: Place[]): void {
    const key = JSON.stringify(places);
    if (!this.isStale && key === this.places) return;
    this.close();
    this.places = key;
    this.isStale = false;
    this.isComplete = true;
    for (const { path, source } of places) {
      this.watchWayTo(path);
      if (isFolder(path)) this.watchTree(path, source);
    }
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher.close();
    this.watchers.clear();
  }

  private watchTree(root: string, source: string | undefined): void {
    const reader = sourceOf(source);
    const isSkipped = (path: string): boolean =>
      NEVER_HOLDS_TRANSCRIPTS.test(basename(path)) || !!reader?.skipsFolder?.(slashed(path));
    const folders = [root];
    for (const folder of folders) {
      const isNew = this.add(folder, '', (event, name) => {
        const path = join(folder, name);
        if (foldersOnTheWay(folder, name).some(isSkipped)) return;
        const isFolderEvent = event === 'rename' && (!isFolder(folder) || (isFolder(path) && !isSkipped(path)));
        this.isStale ||= isFolderEvent;
        if (isFolderEvent || !name || TRANSCRIPT_NAME.test(name)) this.onChange();
      });
      if (isNew && !WATCHES_WHOLE_TREES) folders.push(...subfoldersOf(folder).filter((path) => !isSkipped(path)));
    }
  }

  /** A place, or a folder above it, can be made, deleted or moved away, which a watch inside it does not show. */
  private watchWayTo(path: string): void {
    const way = [path];
    while (dirname(way[0]) !== way[0]) way.unshift(dirname(way[0]));
    for (const step of way.slice(1)) {
      // Where the system watches whole trees, a watch near the root would hear the whole disk.
      if (WATCHES_WHOLE_TREES && step !== path && existsSync(step)) continue;
      this.add(dirname(step), basename(step), (event, name) => {
        // A database's changes go to a log beside it.
        if (name && name.replace(/(?<=db)-(?:wal|journal)$/, '') !== basename(step)) return;
        this.isStale ||= event === 'rename' && (!name || name === basename(step));
        this.onChange();
      });
    }
  }

  private add(folder: string, onlyName: string, listener: (event: string, name: string) => void): boolean {
    try {
      const key = `${realpathSync.native(folder)}\0${onlyName}`;
      if (this.watchers.has(key)) return false;
      if (this.watchers.size >= MAX_WATCHED_FOLDERS) throw new RangeError('Too many folders');
      const recursive = WATCHES_WHOLE_TREES && !onlyName;
      const watcher = watch(folder, { recursive }, (event, name) => listener(event, name ?? ''));
      watcher.on('error', () => {
        this.isStale = true;
        this.onChange();
      });
      this.watchers.set(key, watcher);
      return true;
    } catch (error) {
      // A folder that cannot be read cannot be polled either, and reading it reports why.
      if (error instanceof RangeError || /ENOSPC|EMFILE|ENOSYS/.test(String(error))) this.isComplete = false;
      return false;
    }
  }
}

/** A watch of a whole tree also hears of the folders that a scan leaves out. */
function foldersOnTheWay(root: string, name: string): string[] {
  const steps = name.split(sep).slice(0, -1);
  return steps.map((_, at) => join(root, ...steps.slice(0, at + 1)));
}

function subfoldersOf(folder: string): string[] {
  try {
    const real = realpathSync.native(folder);
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => {
        if (!entry.isSymbolicLink()) return entry.isDirectory();
        // A link to a folder above would widen the watch, up to the whole disk.
        const path = join(folder, entry.name);
        return isFolder(path) && !(real + sep).startsWith(join(realpathSync.native(path), sep));
      })
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
