/**
 * How much a name says about its value. Any literal is a `password`; a `credential` is one word of some length; a
 * `token` may be a lexer's or a model's, so its value must look generated; a `key` is usually a map's, so its value must
 * look random.
 */
export type NameKind = 'password' | 'credential' | 'token' | 'key';

/** "Password" in other languages, as identifiers spell it. */
const FOREIGN_PASSWORDS = [
  ...['passwort', 'kennwort', 'wachtwoord', 'senha', 'contrasena', 'contrasenya', 'haslo', 'heslo', 'sifre', 'parola'],
  ...['salasana', 'losenord', 'passord', 'adgangskode', 'jelszo', 'lozinka', 'mdp', 'mima'],
];

export const SECRET_NAME_TRIGGERS = [
  ...FOREIGN_PASSWORDS.filter((name) => !name.startsWith('pass')),
  'clave',
  'chave',
  'pass',
  'pwd',
  '_pw',
  'psk',
  'secret',
  'token',
  'key',
  'cred',
  'auth',
  '_pat',
  'salt',
];

const WORD = /[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g;
const KINDS: [RegExp, NameKind][] = [
  [new RegExp(`(?:^| )(?:${FOREIGN_PASSWORDS.join('|')}|mot de passe)$|passwort$`), 'password'],
  [/(?:^| )c[lh]ave(?: api| secreta)?$/, 'token'],
  [/(?:pass ?(?:word|wd|phrase|code)|pwd|(?:require|ssh|store|key)pass|psk| pw|secret(?: key)?)$/, 'password'],
  [
    /(?:^| )(?:db|database|mysql|pg|postgres|redis|mongo|smtp|mail|email|ftp|ssh|admin|root|user|auth|default|proxy) ?pass$/,
    'password',
  ],
  [
    /(?:api|access|secret|private|auth|signing|encryption|master|license|account|subscription|shared|app) ?key$/,
    'credential',
  ],
  [
    /(?:api|access|auth|refresh|bearer|session|security|private|bot|github|gh|gitlab|npm|slack|vault) ?token$/,
    'credential',
  ],
  [/(?:token|credentials?|(?:^| )(?:creds?|auth|pat|salt|pass|secrets|passwords)|api ?keys|client key)$/, 'token'],
  [/key$/, 'key'],
];
const NEVER_SECRET =
  /(?:page|next|continuation|cancellation|sync) token$|(?:public|pub|publishable|cache|primary|foreign|sort|partition|idempotency|host) key$/;
const MODEL_TOKEN = /(?:^| )(?:bos|eos|eof|pad|unk|sep|cls|mask|start|end|stop|force) token$/;
/** Endings that leave the meaning as it is. */
const NEUTRAL_ENDING =
  /(?: (?:value|data|base|b|hex|str|string|plain|text|raw|prod|production|dev|staging|old|new|confirm|confirmation))+$/;
/** Endings that make the name describe a secret instead of holding one. */
const DESCRIBING_ENDING =
  / (?:id|ids|file|path|dir|url|uri|endpoint|name|type|count|length|len|size|limit|header|prefix|env|var|field|label|ref|arn|ttl|expiry|timeout|pattern|regex|hash|sha|fingerprint|method|mode|policy|version|error|stdin|command|user|username|host|provider|store|enabled|required|min|max|days|rounds|algorithm|reset)$/;

/** Classifies an identifier in any casing, or returns undefined if it does not name a secret. */
export function classifyName(name: string): NameKind | undefined {
  const words = (name.match(WORD) ?? []).join(' ').toLowerCase().replace(NEUTRAL_ENDING, '');
  if (NEVER_SECRET.test(words) || DESCRIBING_ENDING.test(words)) return undefined;
  const kind = kindOfEnding(words);
  if (!isEnvironmentName(name)) return kind ?? (kindOfQualified(words) && 'key');
  if (kind === undefined && / password \w+$/.test(words)) return 'password';
  if (kind === 'key' || (kind === undefined && kindOfQualified(words))) return 'token';
  if (words.endsWith(' pass')) return 'password';
  return words.endsWith(' token') && !MODEL_TOKEN.test(words) ? 'credential' : kind;
}

export function isEnvironmentName(name: string): boolean {
  return /^[A-Z_][A-Z\d_]*$/.test(name);
}

function kindOfEnding(words: string): NameKind | undefined {
  return KINDS.find(([ending]) => ending.test(words))?.[1];
}

/** Handles names such as `API_KEY_OPENAI`. */
function kindOfQualified(words: string): NameKind | undefined {
  const kind = kindOfEnding(words.replace(/ \w+$/, ''));
  return kind === 'key' ? undefined : kind;
}
