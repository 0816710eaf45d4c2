import { looksRandom } from './entropy';
import { matchAt, type Rule, type Span } from './scanner';
import { classifyName, isEnvironmentName, SECRET_NAME_TRIGGERS, type NameKind } from './secretNames';
import { isExpression, isSentence, mixesLettersAndDigits, secretAt, type Value } from './values';

/** A secret given to a name, in any syntax: shell, env, JSON, YAML, XML, code, a flag or a query string. */
export const assignmentRule: Rule = { triggers: SECRET_NAME_TRIGGERS, find: findAssignedSecret };

const NAME_REST = /[\w-]{3,48}/y;
const NAME_BEGINNING = /(?<=([\w-]{0,48}))/y;

/** What may stand between a name and its value. The group that matches says how firmly it binds them. */
const LINK = new RegExp(
  [
    // A pair of attributes or fields, as in Kubernetes and .NET configuration.
    /(?<field>\\{0,3}["']?,?\s{1,40}\\{0,3}["']?value\\{0,3}["']?[:=] {0,4}|(?: [^<>\n]{1,60})?>(?:<!\[CDATA\[)?(?=[^<\n]{1,200}<\/))/,
    /(?<block>: {1,4}[|>][-+]?\n(?<indent>[ \t]{1,40}))/,
    /(?<shell>:[-=](?=[^\s}]{1,200}\})|=(?![=>~\s])|%3D)/,
    // A typed declaration.
    /(?<typed>(?:\??: {0,2}| )[&\w[\]|?' ]{0,24}?(?:[sS]tr(?:ing)?|\[\])[\]?]? {0,2}= {0,2})/,
    /(?<literal>\\{0,3}["']?[\])]?(?: {0,2}(?:[!=]==?|\|\||\?\?|\?=)| or) {0,2}(?=\\{0,3}["'])|\((?=\\{0,3}["']))/,
    /(?<argument>\\{0,3}["'], {0,2}(?=\\{0,3}["']))/,
    /(?<operator>(?:\\{0,7}["'`]\]?|\*\*)?[ \t]{0,40}(?::=|=>|=(?!=)|＝|(?::(?!:)|：)(?:\*\*)?)(?:[ \t]{0,40}\n[ \t]{1,40}(?=["'][^\s"']{1,200}["'](?!:))|[ \t\u3000]{0,40}))/,
    // "Is" in Chinese, Japanese and Korean, after an English name.
    /(?<spoken> ?[是为為は는은] ?[:：]? ?(?=[!-~]))/,
    /(?<cell>[`*]{0,2} {1,40}\| {1,40})/,
    /(?<space>[ \t]{1,40}(?![-\s]))/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'y',
);
/** Most triggers are words in a sentence; this turns them down before any string is built. */
const NEXT_PLAIN_WORD = /(?<![\w-])[A-Za-z]{3,12} [a-z]{1,20}(?: (?![=|]|value)|[.,\n])/y;
const TYPE_OR_KEYWORD =
  /^(?:str|string|bytes?|bool|boolean|int|integer|number|any|unknown|object|text|varchar|char|void|never|await|new|async|function|lambda|typeof|not|if|self|this|value|input|optional|option|secretstr|securestring)\??$/i;
const NAMES_A_SECRET = /pass|pwd|secret|token|key|cred|auth/i;
const SAID_OF_A_FLAG = /^(?:[A-Z_]+|flags?|option|argument|or|and|to|is|was|for|in|on|with|when|if|as|from|instead)$/;
const IN_QUERY_STRING = /\S\?$|=\S*&$/;
/** Up to the next parameter, a fragment that ends the address, or the bracket around it. */
const QUERY_VALUE = /[^\s"'&<>]{1,400}?(?=&|#[a-z/][a-z/_-]*(?![^\s)"'])|>|\)[\s.,]|\]\()/y;
const KEY_QUALIFIER = /\b(?:api|access|secret|license) $/i;
const HASH_OR_UUID = /^(?:[\da-f]{40}|[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12})$/i;

interface Assignment {
  name: string;
  kind: NameKind;
  /** The text on the name's line, just before it. */
  before: string;
  link: Record<string, string | undefined>;
}

function findAssignedSecret(text: string, triggerAt: number): Span[] | undefined {
  if (matchAt(NEXT_PLAIN_WORD, text, triggerAt)) return undefined;
  const nameEnd = triggerAt + (matchAt(NAME_REST, text, triggerAt)?.[0].length ?? 0);
  const linkMatch = matchAt(LINK, text, nameEnd);
  if (!linkMatch?.groups) return undefined;

  let nameStart = triggerAt - (matchAt(NAME_BEGINNING, text, triggerAt)?.[1].length ?? 0);
  if (text[nameStart - 1] === '\\' && /[nrt]/.test(text[nameStart])) nameStart++;
  const name = text.slice(nameStart, nameEnd);
  // Test runners print PASS before a test's name.
  if (name === 'PASS' && !linkMatch.groups.shell) return undefined;

  const context = text.slice(Math.max(0, nameStart - 48), nameStart);
  const before = context.slice(context.lastIndexOf('\n') + 1);
  const kind = classifyName(name === 'key' || name === 'Key' ? `${KEY_QUALIFIER.exec(before)?.[0] ?? ''}key` : name);
  if (!kind) return undefined;

  // In `https://x-access-token:…@host`, the name is a user's.
  if (/:\/\/[\w.%-]*$/.test(before) && linkMatch[0] === ':') return undefined;

  const assignment = { name, kind, before, link: linkMatch.groups };
  const valueAt = nameEnd + linkMatch[0].length;
  if (assignment.link.indent) return findBlockLines(text, valueAt, assignment.link.indent, kind);
  const end = IN_QUERY_STRING.test(before) ? matchAt(QUERY_VALUE, text, valueAt)?.[0].length : undefined;
  const within = end === undefined ? text : text.slice(0, valueAt + end);
  return secretAt(within, valueAt, (value) => isSecret(assignment, value)) ?? findPassphrase(text, valueAt, assignment);
}

function isSecret(assignment: Assignment, value: Value): boolean {
  const { name, kind, before, link } = assignment;
  const { head, isQuoted } = value;
  if (isQuoted ? isSentence(head) || repeatsName(name, head) : isCode(assignment, head)) return false;
  // The verb, before an option: "pass `-count=1`".
  if (link.space && /^pass$/i.test(name) && /^--?[a-z][a-z-]*(?:[= ]|$)/.test(head)) return false;
  if (kind === 'key') return !HASH_OR_UUID.test(head) && /^[\w+/=-]{20,}$/.test(head) && looksRandom(head);
  if (kind === 'token' || isLoose(assignment, value)) {
    const minLength = kind === 'password' || isQuoted || link.shell ? 6 : 8;
    return head.length >= minLength && looksGenerated(head, kind);
  }
  if (kind === 'credential' && (head.length < 6 || head.includes(' '))) return false;
  if (isQuoted) return true;
  if (TYPE_OR_KEYWORD.test(head) || /^(?:\d{1,3}|[A-Z]+(?:_[A-Z\d]+)+)$/.test(head)) return false;
  if (!/^[A-Za-z_]+$/.test(head) || looksRandom(head)) return true;

  // A bare word is a literal in a shell or a configuration file, and a variable in code.
  if (link.field || name.startsWith('-') || /[?&;]$/.test(before)) return true;
  if (/^[,)]/.test(value.after)) return false;
  if (link.shell) return isEnvironmentName(name) || !NAMES_A_SECRET.test(head);
  if (!/^(?:$|\n|\\n| +#)/.test(value.after) || !startsLine(before)) return false;
  if (isEnvironmentName(name)) return true;
  return head.length > 3 && !head.includes('_') && !NAMES_A_SECRET.test(head) && !/^[a-z]+[A-Z]/.test(head);
}

/** In an env file a password may hold dots and brackets, so only an unmistakable call or look-up is code there. */
function isCode({ name, link }: Assignment, bareValue: string): boolean {
  if (!isExpression(bareValue)) return false;
  return !link.shell || !isEnvironmentName(name) || /[([{](?:$|["'$])|^\(|(?:env|settings|config)\./i.test(bareValue);
}

/** True where the syntax is as common in prose or in lists of names as in assignments. */
function isLoose({ name, before, link }: Assignment, value: Value): boolean {
  if (link.cell || link.argument || link.spoken) return true;
  if (link.literal === '(') return !/^(?:set|with)/i.test(name);
  if (link.typed) return !value.isQuoted;
  if (!link.space) return false;
  // In help text, a flag's description follows in a column of its own.
  if (name.startsWith('--')) return link.space !== ' ' || (!value.isQuoted && SAID_OF_A_FLAG.test(value.head));
  return (
    !/(?:\bENV|#define|\bsetx?(?: -\w+)?|\bsetenv|\blogin \S+) $/.test(before) &&
    !(value.isQuoted && name === 'PASSWORD')
  );
}

function looksGenerated(value: string, kind: NameKind): boolean {
  const alphabet = kind === 'password' ? /^[^\s/]+$/ : /^[\w+/=.~:|%-]+$/;
  if (!alphabet.test(value)) return false;
  return (
    looksRandom(value) ||
    (mixesLettersAndDigits(value) && !/^v?\d+\.\d|^\d+-?[a-z]+$|[a-z]{3}[/:.][a-z]{3}/.test(value))
  );
}

/** True for constants such as `API_KEY = "api-key"` and `secret: "GITHUB_TOKEN"`. */
function repeatsName(name: string, value: string): boolean {
  if (/^[A-Z]+(?:_[A-Z\d]+)+$/.test(value) && NAMES_A_SECRET.test(value)) return true;
  const letters = (identifier: string): string => identifier.replace(/[\W_]/g, '').toLowerCase();
  return letters(name) === letters(value);
}

/** Allows for indentation, list dashes, diff marks, line numbers and a dotted prefix. */
function startsLine(before: string): boolean {
  return /(?:^|\\n)[\s\d→:|>+*-]*(?:[\w.]+\.)?$/.test(before);
}

const PASSPHRASE = /[a-z]{2,20}(?: [a-z]{2,20}){2,23}(?=\n|$)/y;

function findPassphrase(text: string, at: number, { kind, before, link }: Assignment): Span[] | undefined {
  if (kind !== 'password' || !(link.operator ?? link.shell) || !startsLine(before)) return undefined;
  const phrase = matchAt(PASSPHRASE, text, at)?.[0];
  return phrase && !isSentence(phrase) ? [{ start: at, end: at + phrase.length }] : undefined;
}

const BLOCK_LINE = /(?!-----)\S[^\n]*/y;

/** The lines of a YAML block scalar. */
function findBlockLines(text: string, at: number, indent: string, kind: NameKind): Span[] | undefined {
  if (kind === 'key' || kind === 'token') return undefined;
  const spans: Span[] = [];
  for (let start = at, line; (line = matchAt(BLOCK_LINE, text, start));) {
    const end = start + line[0].length;
    spans.push({ start, end });
    if (!text.startsWith(indent, end + 1)) break;
    start = end + 1 + indent.length;
  }
  return spans;
}
