// What a fact must not carry into a repository.
import { REDACTED } from '../redaction/values';

/** Accounts and machines that are called so name nobody, and the words are common in facts. */
const COMMON_NAMES = new Set(
  `root user users home admin administrator guest shared public dev developer test app node ubuntu debian linux mac
   vscode codespace coder runner docker git build server localhost`.split(/\s+/),
);
const LEAST_NAME_CHARS = 3;
const HOME = String.raw`(?:(?<![\w.-])|(?<=/mnt/[a-z]|(?<![\w.-])/[a-z]|/var))[\\/]+(?:home|Users)[\\/]+([^\\/\s\x60'"]+)`;
const HOME_PATH = new RegExp(String.raw`${HOME}|(?<![\w.-])(?:/root\b|~(?:[a-z][\w-]*)?[\\/][\w.])`);
const WINDOWS_HOME = /\b[a-z]:[\\/]+users[\\/]/i;
const EMAIL = /(?<![\w.+-])(?!git@)[\w.+-]+@(?!\dx\.)[\w-]+(?:\.[\w-]+)*\.[a-z]{2,}\b/i;
const UUID = /\b[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}\b/i;

export interface PrivateWords {
  homeDir: string;
  /** Of the user and the machine. */
  names: string[];
  sessionIds: ReadonlySet<string>;
}

/** @param roots The places where the project is or was checked out. */
export function withRelativePaths(text: string, roots: string[]): string {
  const spellings = roots
    .flatMap((root) => [root, root.replace(new RegExp(`^(?:[a-z]:)?${HOME}`, 'i'), '~')])
    .map((root) => root.split(/[\\/]+/))
    .filter((folders) => folders.length > 1 && folders.at(-1))
    .map((folders) => folders.map(escaped).join(String.raw`[\\/]+`))
    .sort((a, b) => b.length - a.length);
  if (spellings.length === 0) return text;
  const root = new RegExp(
    String.raw`(?<![\w./\\~-])(?:${spellings.join('|')})(?:([\\/]+(?=[\w.@*]))|(?![\w-]|\.\w))`,
    'gi',
  );
  return text.replace(root, (_, slash?: string) => (slash ? '' : '.'));
}

/** The account whose home folder holds this path. */
export function accountIn(path: string): string | undefined {
  return new RegExp(HOME).exec(path)?.[1];
}

/** What the text holds that is private, in words for the user. */
export function privatePartOf(text: string, { homeDir, names, sessionIds }: PrivateWords): string | undefined {
  const holds = (word: string): boolean =>
    new RegExp(String.raw`(?<![\p{L}\p{N}])${escaped(word)}(?![\p{L}\p{N}])`, 'iu').test(text);
  const isTelling = (name: string): boolean => name.length >= LEAST_NAME_CHARS && !COMMON_NAMES.has(name.toLowerCase());
  if (text.includes(REDACTED)) return 'a redacted secret';
  if (HOME_PATH.test(text) || WINDOWS_HOME.test(text) || (homeDir.length > 1 && holds(homeDir))) return 'a home path';
  if (EMAIL.test(text)) return 'an e-mail address';
  if (names.filter(isTelling).some(holds)) return 'a user or host name';
  if (UUID.test(text) || text.match(/[\w-]{8,}/g)?.some((word) => sessionIds.has(word))) return 'a session id';
  return undefined;
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
