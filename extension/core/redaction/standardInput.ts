import { matchAt, startsWord, type Rule, type Span } from './scanner';
import { isPlaceholder } from './values';

/** Programs that take a secret on standard input, up to the argument that says so. */
const READER = [
  String.raw`sudo(?: -[a-zA-Z]{1,4}(?: ''| "")?){0,3}? (?:-[a-zA-Z]{0,3}S|--stdin)`,
  String.raw`--(?:password|passphrase|token)-(?:stdin|fd[ =]0)|--with-(?:token|api-key)|-pass(?:in)? stdin|--data-file[ =]-`,
  String.raw`(?:chpasswd|passwd|smbpasswd|vncpasswd|kinit|su(?= [-\w])|openconnect|ConvertTo-SecureString)\b`,
  String.raw`htpasswd -\w{0,3}i|cryptsetup (?:luks|open)|vault login|(?:secrets?|vercel env) (?:set|put|create|add)\b`,
].join('|');
const READS_SECRET = new RegExp(String.raw`(?:^|[ /])(?:${READER})`);
const TEXT = String.raw`(?:\$?(?<quote>\\?["'])(?<quoted>(?:(?!\k<quote>)[^\n]){1,300})\k<quote>|(?<bare>[^\s"'|;&<>]{1,300}))`;
/** The format of a `printf` that has an argument is passed over. */
const PRINTED = new RegExp(
  String.raw`(?:echo|printf|Write-Output)(?: -[neE]{1,3})?(?: \\?["']?%s(?:\\{1,2}n)?\\?["']?)? ${TEXT} {0,4}(?<next>[|>][^\n;&]{1,300})`,
  'diy',
);
const HERE_STRING = new RegExp(String.raw`<<< {0,2}${TEXT}`, 'dy');
const HERE_DOCUMENT = /<<-? ?["']?\w{1,20}["']?\n(?<bare>[^\s]{1,300})\n/dy;
const PIPED_LITERAL = /(?<=["'](?<quoted>[^"'\n]{1,300})["'] {0,2}\| {0,2})ConvertTo-SecureString/diy;
/** host:port:database:user:password, as in `.pgpass`. */
const PGPASS_LINE =
  /(?<=(?:^|[\s"'→]|\\n)[\w.*-]{1,100}):(?:[56]\d{3}|\*):[A-Za-z_*][\w*-]{0,63}:[A-Za-z_*][\w*.@-]{0,63}:(?<bare>[^\s"':]{3,200}?)(?=$|["'\n]|\\n| >)/dy;

/** Secrets that are piped or fed to a program, and so have no name beside them. */
export const standardInputRules: Rule[] = [
  {
    triggers: ['echo ', 'printf ', 'write-output '],
    find(text, at): Span[] | undefined {
      const match = startsWord(text, at) ? matchAt(PRINTED, text, at) : null;
      const next = match?.groups?.next ?? '';
      const isFed = next.startsWith('|') && READS_SECRET.test(next.slice(1).split('|', 1)[0]);
      return match && isFed ? secretsIn(match, next) : undefined;
    },
  },
  fedAfter('<<<', HERE_STRING),
  ...['<<E', "<<'", '<<"', '<< ', '<<-'].map((trigger) => fedAfter(trigger, HERE_DOCUMENT)),
  literalRule(['ConvertTo-Sec'], PIPED_LITERAL),
  literalRule([':543', ':643', ':*:'], PGPASS_LINE),
];

function fedAfter(trigger: string, pattern: RegExp): Rule {
  return {
    triggers: [trigger],
    find(text, at): Span[] | undefined {
      const match = matchAt(pattern, text, at);
      const command = match && /[^\n;&|]*$/.exec(text.slice(Math.max(0, at - 200), at))?.[0];
      return command && READS_SECRET.test(command) ? secretsIn(match, command) : undefined;
    },
  };
}

function literalRule(triggers: string[], pattern: RegExp): Rule {
  return {
    triggers,
    find(text, at): Span[] | undefined {
      const match = matchAt(pattern, text, at);
      return match ? secretsIn(match, '') : undefined;
    },
  };
}

/** `passwd` is given its password twice, on two lines, and `chpasswd` a user's name before each. */
function secretsIn(match: RegExpExecArray, command: string): Span[] {
  const { quoted, bare } = match.indices?.groups ?? {};
  const [start, end] = quoted ?? bare;
  const lines = match.input.slice(start, end).matchAll(/(?:^|(?<=\\n))(?:(?!\\+n).)+/g);
  return [...lines].flatMap(({ 0: line, index }) => {
    const nameLength = command.includes('chpasswd') ? line.indexOf(':') + 1 : 0;
    const secret = line.slice(nameLength);
    const isLiteral = secret.length > 1 && !isPlaceholder(secret) && !secret.startsWith('`');
    return isLiteral ? [{ start: start + index + nameLength, end: start + index + line.length }] : [];
  });
}
