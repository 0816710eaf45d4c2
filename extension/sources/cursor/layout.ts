import { readdirSync } from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import type { SessionFacts } from '../../core/sessions/session';
import { mentionedFolder } from '../turns/mentionedFolder';

export const SOURCE = 'cursor';

export function factsOf(path: string): SessionFacts {
  const name = basename(path, extname(path));
  const parentId = parentIdOf(path);
  const slug = /([^/\\]+)[/\\]agent-transcripts[/\\]/.exec(path)?.[1];
  return {
    id: parentId ? `${parentId}/${name}` : name,
    source: SOURCE,
    parentId,
    cwd: slug && projectOf(path, slugOf(slug)),
  };
}

export function parentTranscriptPath(path: string): string | undefined {
  const parentId = parentIdOf(path);
  return parentId && join(dirname(dirname(path)), `${parentId}.jsonl`);
}

function parentIdOf(path: string): string | undefined {
  return /[/\\]agent-transcripts[/\\]([^/\\]+)[/\\]subagents[/\\][^/\\]+$/.exec(path)?.[1];
}

/** A slug cannot be decoded, since any punctuation becomes a hyphen, but a folder can be checked against it. */
function projectOf(path: string, slug: string): string | undefined {
  const mentioned = mentionedFolder(path, (folder) => slugOf(folder) === slug);
  if (mentioned) return mentioned;
  return process.platform === 'win32' ? folderUnder(`${slug[0]}:\\`, slug.slice(2)) : folderUnder('/', slug);
}

function folderUnder(parent: string, slug: string): string | undefined {
  for (const name of folderNames(parent)) {
    const part = slugOf(name);
    if (part === slug) return join(parent, name);
    const found = slug.startsWith(`${part}-`) && folderUnder(join(parent, name), slug.slice(part.length + 1));
    if (found) return found;
  }
  return undefined;
}

function folderNames(parent: string): string[] {
  try {
    const entries = readdirSync(parent, { withFileTypes: true });
    return entries.filter((entry) => entry.isDirectory() || entry.isSymbolicLink()).map(({ name }) => name);
  } catch {
    // A folder that cannot be listed only rules out a guess.
    return [];
  }
}

function slugOf(path: string): string {
  return path
    .toLowerCase()
    .split(/[^a-z0-9]+/)
    .filter(Boolean)
    .join('-');
}
