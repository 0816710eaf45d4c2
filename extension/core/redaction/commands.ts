import { matchAt, startsWord, type Rule, type Span } from './scanner';
import { isPlaceholder, secretAt } from './values';

/** The rest of one command, continuation lines included, up to the argument of interest. */
const ARGUMENTS = String.raw`\b(?:\\\n|[^\n|;&]|(?<=\S)[;&](?=\S)|;(?= \w{1,40}=)){0,600}?\s`;
const LOGIN_FLAG = new RegExp(
  String.raw`(?:curl|https?(?= ))${ARGUMENTS}(?:-[a-zA-Z]{0,6}[uU] {0,4}|-a |--(?:(?:proxy-)?user|auth)[ =])(\\?["']|)[^\s:"']{0,100}:(?!//)`,
  'y',
);
const LOGIN_PASSWORD = /[^\s"'`\\]+/y;

/** Passwords that only a program's own syntax marks as such. Long flags like `--password` are assignments. */
export const commandRules: Rule[] = [
  passwordArgument(
    ['mysql', 'mariadb'],
    String.raw`[a-z-]{0,12}${ARGUMENTS}-p(?!\d{1,5}:\d|\d{4,5}\s|arallel|rint|ath\b)`,
  ),
  passwordArgument(['sshpass'], String.raw` {1,4}-p {0,4}`),
  passwordArgument(
    ['mongo'],
    String.raw`(?:sh|dump|restore|export|import)?(?= -| mongodb)${ARGUMENTS}-p {1,4}(?!\d{1,5}:\d)`,
  ),
  passwordArgument(
    ['login'],
    String.raw`(?<=(?:docker|podman|az|oc|cf|registry|oras|skopeo) login)${ARGUMENTS}-p[ =]{0,4}`,
  ),
  passwordArgument(['redis-cli', 'valkey-cli'], String.raw`${ARGUMENTS}-a {1,4}`),
  passwordArgument(
    ['sqlcmd', 'unzip', 'zip -', 'ipmitool'],
    String.raw`(?:${ARGUMENTS}-|(?<=-)(?:[a-z]{1,4} -)?)P {1,4}`,
  ),
  passwordArgument(['ldap', 'security add-'], String.raw`[a-z-]{3,20}${ARGUMENTS}-w {1,4}`),
  passwordArgument(['openssl'], String.raw`${ARGUMENTS}(?:-k {1,4}|-pass(?:in|out|word)? pass:)`),
  passwordArgument(['htpasswd'], String.raw` -[a-zA-Z]{0,4}b[a-zA-Z]{0,4} (?:\S{0,100}[./]\S{1,100} )?\S{1,64} `),
  passwordArgument(['gh secret set'], String.raw`${ARGUMENTS}(?:-b|--body)[ =]`),
  passwordArgument(['ConvertTo-SecureString'], String.raw`(?: -(?:AsPlainText|Force|String)){0,3} (?=\\?["']|\w)`),
  passwordArgument(
    ['user-secrets set'],
    String.raw`(?: --?[a-z]{1,10} \S{1,200})? \S{1,200} (?!\\?["']?\w[\w ]{0,20}=.{0,200};)`,
  ),
  passwordArgument(['secretsmanager'], String.raw`${ARGUMENTS}--secret-string[ =](?!\\?["']?(?:\{|file:))`),
  passwordArgument(['keyvault secret set'], String.raw`${ARGUMENTS}--value[ =]`),
  passwordArgument(['put-parameter'], String.raw`(?=[^\n]{0,400}SecureString)${ARGUMENTS}--value[ =]`),
  passwordArgument(['net user'], String.raw` [\w.-]{1,40} (?=\S{1,100} /(?:add|ADD|domain))`),
  passwordArgument(['cmdkey'], String.raw`${ARGUMENTS}/pass:`),
  passwordArgument(['vault login'], String.raw` (?=\w{1,3}\.\w{20})`),
  passwordArgument(['requirepass', 'masterauth'], String.raw`(?<=(?:^|\n|--|set |SET )\w{10,11}) `),
  passwordArgument(['IDENTIFIED', 'identified'], String.raw` (?:(?:WITH|with) \w{1,40} )?(?:BY|by) (?=\\?')`),
  passwordArgument(['with password', 'encrypted password'], String.raw` (?=\\?')`),
  {
    triggers: ['curl ', 'curl.exe', 'http -', 'https -'],
    find(text, at): Span[] | undefined {
      const flag = matchAt(LOGIN_FLAG, text, at);
      if (!flag) return undefined;
      const start = at + flag[0].length;
      if (isPlaceholder(text.slice(start, start + 64).split(/[\s"'`]/, 1)[0])) return undefined;
      const quote = flag[1];
      const quotedLength = quote
        ? text
            .slice(start, start + 200)
            .split('\n', 1)[0]
            .indexOf(quote)
        : -1;
      const length = quotedLength > 0 ? quotedLength : matchAt(LOGIN_PASSWORD, text, start)?.[0].length;
      return length ? [{ start, end: start + length }] : undefined;
    },
  },
];

/** `lead` matches from the end of the program's name to the start of the password. */
function passwordArgument(programs: string[], lead: string): Rule {
  const pattern = new RegExp(`(?:${programs.join('|')})${lead}`, 'y');
  return {
    triggers: programs,
    find(text, at): Span[] | undefined {
      const match = startsWord(text, at) && matchAt(pattern, text, at);
      return match ? secretAt(text, at + match[0].length, ({ head }) => !head.startsWith('-')) : undefined;
    },
  };
}
