import { agentOf } from './agents';
import type { SessionInfo } from './sessionInfo';

/** An id that could be read as a flag, or that needs quoting, is no agent's own. */
const PLAIN_ID = /^[a-z\d][\w.-]{0,127}$/i;

/**
 * The shell command that continues a session in its agent, for a POSIX shell or for PowerShell. Both the folder and the
 * id come from a transcript, and so are not trusted.
 */
export function resumeCommandOf(
  { id, source, cwd, parentId }: SessionInfo,
  shell: 'posix' | 'powershell',
): string | undefined {
  const program = agentOf(source).resume;
  if (parentId || !program || !PLAIN_ID.test(id)) return undefined;
  const resume = `${program} ${id}`;
  // A line break would run the command as it is pasted, and fish reads a backslash inside quotes.
  if (!cwd || /\p{Cc}/u.test(cwd) || (shell === 'posix' && (!cwd.startsWith('/') || cwd.includes('\\')))) return resume;
  return shell === 'posix'
    ? `cd '${cwd.replaceAll("'", "'\\''")}' && ${resume}`
    : `Set-Location -LiteralPath '${cwd.replace(/['\u2018-\u201b]/g, '$&$&')}'; if ($?) { ${resume} }`;
}
