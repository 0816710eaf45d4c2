// Who is sharing: the store's mark in a team's file, and the names that must stay out of it.
import { randomBytes } from 'node:crypto';
import { hostname, userInfo } from 'node:os';
import { basename, join } from 'node:path';
import { readText, replaceFile } from '../../store/files';
import type { Layout } from '../../store/layout';
import { gitDirOf } from '../scope/checkouts';

export function knownWriterOf({ teamMark }: Layout): string | undefined {
  return /^[0-9a-f]+/.exec(readText(teamMark) ?? '')?.[0];
}

/** Random, so that it tells nothing of the user. */
export function writerOf(layout: Layout): string {
  const known = knownWriterOf(layout);
  if (known) return known;
  const mark = randomBytes(4).toString('hex');
  replaceFile(layout.teamMark, mark, { durable: true });
  return mark;
}

export function ownNames(homeDir: string, checkout: string | undefined): string[] {
  const gitSettings = [join(homeDir, '.gitconfig'), join(homeDir, '.config/git/config')];
  if (checkout) gitSettings.push(join(gitDirOf(checkout), 'config'));
  const authors = gitSettings.map((file) =>
    ifPossible(() => /^\s*\[user\][^[]*?\bname\s*=\s*"?([^"\r\n#;]+)/im.exec(readText(file) ?? '')?.[1].trim()),
  );
  const account = ifPossible(() => userInfo().username);
  return [basename(homeDir), account, hostname().split('.')[0], ...authors].filter((name) => name !== undefined);
}

/** A container's account may have no name, and a file may be unreadable. */
function ifPossible(read: () => string | undefined): string | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
