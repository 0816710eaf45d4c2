/** Stands for any shell command that runs Retrace. */
export const OWN_COMMAND = 'retrace';

/** Each agent joins the server's name to the tool's in its own way. Cursor puts the server's scope in front. */
const OWN_TOOL =
  /^(mcp__(user-|plugin_[\w-]{1,60}_)?retrace__|mcp_retrace_|mcp-(user-)?retrace-|mcp--retrace--|retrace(__?|[-./:]))[a-z][\w-]{0,60}$/i;
/** VS Code's Copilot harness calls a tool by the name that a prompt refers to it with. */
const OWN_REFERENCE = /^retrace[A-Z][A-Za-z]{1,60}$/;
const SUBCOMMANDS = new Set(
  `ingest search recall predict brief note errors projects sessions show stats check forget export import mcp serve
   reconstruct history topics strategies search-all usage roles status merge unmerge why sync hook connect disconnect incognito
   rules activity learn facts`.split(/\s+/),
);
const BIN = /(^|[/\\])retrace(\.(cmd|exe|ps1)|@[\w.-]{1,30})?$/;
const LAUNCHER = /(^|[/\\])\.retrace[/\\]bin[/\\]retrace[\w.-]{0,20}$/;
/** Words that can stand before the program that a command runs: wrappers, keywords, variables and options. */
const LEAD_IN =
  /^((npx|npm|pnpm|yarn|bunx|exec|dlx|node|env|sudo|time|timeout|nohup|xargs|cmd|\/c|if|then|else|do|!|\{|\d+s?)$|\w+=|-)/;
const SHELL = /(^|[/\\])(sh|bash|zsh|pwsh|powershell)(\.exe)?$/;
const TOKEN =
  /<<-?\s?['"]?(\w+)['"]?|@(['"])\r?\n[^]*?(?:\n\2@|$)|[;&|\n()`]|#.*|'[^']*'?|"[^"]*"?|\\["'\n]?|[^\s;&|()`'"\\<]+|</g;
const MAX_SHELL_DEPTH = 2;

export function isOwnTool(name: string): boolean {
  return name === OWN_COMMAND || OWN_TOOL.test(name) || OWN_REFERENCE.test(name);
}

/** Some agents put no server's name before a tool's, and a user can give the server any name. */
export function isOwnAnswer(result: string): boolean {
  return /^.{0,60}?\{\\*"ok\\*":(?:true|false),/.test(result) && /"guidance\\*":\[/.test(result);
}

/** Whether any part of a shell command runs Retrace, as opposed to mentioning it. */
export function runsRetrace(command: string, depth = 0): boolean {
  if (depth > MAX_SHELL_DEPTH || !command.includes('retrace')) return false;
  return simpleCommands(command).some((words) => {
    const at = words.findIndex((word) => !LEAD_IN.test(word));
    if (at < 0) return false;
    const [program, rest] = [words[at], words.slice(at + 1)];
    if (LAUNCHER.test(program)) return true;
    if (SHELL.test(program)) return runsRetrace(rest.filter((word) => !word.startsWith('-')).join(' '), depth + 1);
    const subcommand = rest.find((word, index) => !word.startsWith('-') && rest[index - 1] !== '--store');
    return BIN.test(program) && SUBCOMMANDS.has(subcommand ?? '');
  });
}

/** The words of each command in a script, unquoted, without comments and here-documents. PowerShell's here-string is one word. */
function simpleCommands(script: string): string[][] {
  let words: string[] = [];
  const commands = [words];
  const tokens = new RegExp(TOKEN);
  let wordEnd = -1;
  let documentEnd: string | undefined;
  for (let match = tokens.exec(script); match; match = tokens.exec(script)) {
    const [token, delimiter] = match;
    if (delimiter) documentEnd = `\n${delimiter}`;
    else if (/^[;&|\n()`]/.test(token)) {
      commands.push((words = []));
      if (token !== '\n' || !documentEnd) continue;
      const end = script.indexOf(documentEnd, match.index);
      if (end < 0) break;
      tokens.lastIndex = end + documentEnd.length;
      documentEnd = undefined;
    } else if (!token.startsWith('#') && token !== '\\\n') {
      const piece = token.replace(/^['"]|['"]$/g, '');
      if (match.index === wordEnd) words[words.length - 1] += piece;
      else words.push(piece);
      wordEnd = tokens.lastIndex;
    }
  }
  return commands;
}
