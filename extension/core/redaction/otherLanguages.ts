import { looksRandom } from './entropy';
import { matchAt, startsWord, type Rule, type Span } from './scanner';
import { isExpression, mixesLettersAndDigits, secretAt, type Value } from './values';

/** Each starts with three ASCII letters, as the scanner's triggers must. */
const LATIN_PASSWORDS = [
  ...['passwort', 'kennwort', 'wachtwoord', 'senha', 'contraseña', 'contrasena', 'mot de passe', 'hasło', 'haslo'],
  ...['heslo', 'sifre', 'parola', 'salasana', 'jelszó', 'kata sandi'],
];
const OTHER_PASSWORDS = [
  ...['密码', '密碼', '口令', 'パスワード', 'パスフレーズ', '暗証番号', '비밀번호', '패스워드', '비번', '암호'],
  ...['[пП]арол[ья]', 'ПАРОЛЬ', '[şŞ]ifre', 'ŞİFRE', '[lL]ösenord', '[mM]ật khẩu', 'كلمة المرور', 'كلمة السر'],
  ...['رمز عبور', 'סיסמה', 'पासवर्ड', 'รหัสผ่าน'],
];
const KEYS = [
  '密钥',
  '密鑰',
  '秘钥',
  '金鑰',
  '令牌',
  'トークン',
  'シークレット',
  'キー',
  '토큰',
  '키',
  '[тТ]окен',
  '[кК]люч',
];

/** A Turkish name takes a possessive ending. */
const ENDING = '(?:m|s[iı]|n[iı]z)?';
const LATIN_NAME = new RegExp(`(?:${LATIN_PASSWORDS.join('|')})${ENDING}`, 'iy');
const OTHER_NAME = new RegExp(`(${OTHER_PASSWORDS.join('|')})${ENDING}|${KEYS.join('|')}`, 'g');
const OTHER_SCRIPT = /[\xf6\u015e\u015f\u0400-\u1fff\u3040-\ud7af]/;

const IS = 'ist|lautet|es|é|est|to|je|is|är|on|это|هي|هو|là|adalah|[-—]';
const IS_UNSPACED = '就?是|(?:[改设設]置?)?[为為成]|[はがを는은가를]|คือ';
const LINK = new RegExp(
  [
    String.raw`(?<sign>(?:\\?["']|\*\*)? ?[:：=＝](?:\*\*)?)[ \u3000]{0,4}`,
    String.raw` ?(?:${IS_UNSPACED}) ?[:：、]? ?`,
    String.raw`(?: [^\s:]{1,30}){0,4}?(?: (?:${IS}):?| ?:) `,
    ' ?',
  ].join('|'),
  'y',
);

/** Secrets named in a sentence of another language. Identifiers such as `DB_SENHA` are assignments. */
export const latinNameRule: Rule = {
  triggers: LATIN_PASSWORDS.map((name) => /^[ -~]+/.exec(name)?.[0] ?? name),
  find(text, at): Span[] | undefined {
    const name = matchAt(LATIN_NAME, text, at)?.[0];
    const isWord = name && (startsWord(text, at) || /wort$/i.test(name)) && !/\w/.test(text.charAt(at + name.length));
    return isWord ? secretAfter(text, at + name.length, true) : undefined;
  },
};

export function findAfterOtherNames(text: string): Span[] {
  if (!OTHER_SCRIPT.test(text)) return [];
  const spans: Span[] = [];
  for (let name = matchAt(OTHER_NAME, text, 0); name; name = OTHER_NAME.exec(text)) {
    const found = secretAfter(text, name.index + name[0].length, name[1] !== undefined)?.at(0);
    if (found) OTHER_NAME.lastIndex = spans[spans.push(found) - 1].end;
  }
  return spans;
}

function secretAfter(text: string, nameEnd: number, isPassword: boolean): Span[] | undefined {
  const link = matchAt(LINK, text, nameEnd);
  return secretAt(text, nameEnd + (link?.[0].length ?? 0), (value) =>
    isPassword ? isSpokenPassword(value, link?.groups?.sign !== undefined) : isSpokenKey(value),
  );
}

/** These names also label the fields of forms, whose text is words of the same language. */
function isSpokenPassword({ head, isQuoted, after }: Value, followsSign: boolean): boolean {
  if (!/^[!-~]{4,}$/.test(head) || (!isQuoted && isExpression(head))) return false;
  if (/\d|[A-Za-z][!@#$%^&*+=]+[A-Za-z]/.test(head))
    return !/^\d+[-+~]\d*$|^(?:base64|sha-?\d|bcrypt|argon|md5|utf|aes|pbkdf|\d+px)/i.test(head);
  const endsLine = isQuoted || /^(?:$|[\n，。])/.test(after);
  return followsSign && endsLine && /^[a-z]+$/.test(head) && !/^(?:pass|pwd|str|senha|sifre|haslo|parola)/.test(head);
}

function isSpokenKey({ head }: Value): boolean {
  return (
    /^[\w+/=.~-]{12,}$/.test(head) &&
    (looksRandom(head) || (mixesLettersAndDigits(head) && !/[/._]|[a-z]{3}-[a-z]{3}/i.test(head)))
  );
}
