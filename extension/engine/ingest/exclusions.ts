import { createHash } from 'node:crypto';
import picomatch from 'picomatch';
import type { Config } from '../../core/config';
import { RetraceError } from '../../core/envelope';
import { normalizePath } from '../../core/projects';
import { SOURCES } from '../../sources/sources';
import { realPathOf } from '../scope/projectRoots';

/** What the user has asked Retrace not to read. */
export class Exclusions {
  private readonly sources: string[];
  private readonly patterns: string[];
  private readonly matches: (path: string) => boolean;

  constructor(config: Config, homeDir: string) {
    this.sources = config['sources.exclude'];
    // A misspelt name would let in what it was meant to keep out.
    const unknown = this.sources.find((source) => !SOURCES.some(({ id }) => id === source));
    if (unknown !== undefined) {
      const known = SOURCES.map(({ id }) => id).join(', ');
      throw new RetraceError(
        'invalid-config',
        `sources.exclude names ${unknown}, which is no source. Known: ${known}.`,
      );
    }
    this.patterns = config['projects.exclude'].flatMap((entry) => {
      const path = normalizePath(entry.replace(/^~(?=[\\/]|$)/, () => homeDir)).replaceAll('\\', '/');
      const isAbsolute = /^(?:\/|[a-z]:)/i.test(path);
      const spellings = isAbsolute ? [path, normalizePath(realPathOf(path))] : [`**/${path}`];
      // Brackets are more often part of a folder's name than a pattern.
      return spellings.map((spelling) => `${spelling.replace(/[()[\]{}!+@|]/g, '\\$&')}/**`);
    });
    this.matches = picomatch(this.patterns, { dot: true, nocase: true, windows: false });
  }

  hasSource(source: string): boolean {
    return this.sources.includes(source);
  }

  hasProject(folders: (string | undefined)[]): boolean {
    return folders.some((folder) => folder !== undefined && this.matches(`${normalizePath(folder)}/_`));
  }

  /** Stands for a transcript that was passed over. It changes with the exclusions, so lifting one has it read. */
  aliasOf(path: string): string {
    return createHash('sha256')
      .update([path, ...this.patterns].join('\0'))
      .digest('hex')
      .slice(0, 24);
  }
}
