import { termsOf } from '../indexing/terms';
import type { KnownError } from './knownErrors';
import { linesWithoutPrefixes, normalise, signatureOf } from './signature';
import type { Strategy } from './strategies';

const MIN_SIGNATURE_SHARE = 0.8;
const MIN_QUESTION_SHARE = 0.6;
const MIN_FITTING_SHARE = 1 / 3;
const ENOUGH_FITTING_TERMS = 3;

/** Words of any error and of any request, which tell none from another. */
const COMMON = new Set(
  termsOf(`error exception fatal fail failed failure cannot not no found find command expected got test run fix solve
  debug issue problem bug seen see get getting again still before keep make add use work need want help please now new
  code file change implement update continue up out all`),
);

/** The patterns that a question, a pasted error or an open signature is about, the best first. */
export function matchErrors<Pattern extends Pick<KnownError, 'signature' | 'command' | 'confidence'>>(
  patterns: Pattern[],
  texts: string[],
): Pattern[] {
  if (patterns.length === 0) return [];
  const asked = texts.map((text) => {
    const normal = normalise(text).replace(/\s+/g, ' ');
    return {
      normal,
      terms: termSet(normal),
      names: quotedIn(normal),
      lines: text.split('\n').map((line) => termSet(normalise(line))),
    };
  });
  const scoreOf = ({ signature, command }: Pattern): number => {
    const terms = [...termSet(signature)];
    const telling = terms.filter(isTelling);
    const commandTerms = termSet(command);
    const names = quotedIn(signature);
    const scores = asked.map((text) => {
      if (text.normal.trim() === signature || (terms.length > 1 && text.normal.includes(signature))) return 3;
      // The same message about another name is another error.
      if (text.names.length > 0 && !names.every((name) => text.normal.includes(name))) return 0;
      if (!telling.some((term) => text.terms.has(term))) return 0;
      const pasted = Math.max(...text.lines.map((line) => Math.min(shareIn(terms, line), shareIn(telling, line))));
      if (pasted >= MIN_SIGNATURE_SHARE && terms.length > 1) return 1 + pasted;
      const question = [...text.terms].filter(isTelling);
      const share = shareIn(question, new Set([...terms, ...commandTerms]));
      const namesCode = (signature.match(/\b(?:E[A-Z]{5,}|[A-Z]+\d{3,})\b/g) ?? []).some((code) =>
        text.normal.includes(code),
      );
      const isOtherMessage = /\w: /.test(text.normal) && share < 1;
      return !isOtherMessage && (share >= MIN_QUESTION_SHARE || namesCode) ? share : 0;
    });
    return Math.max(0, ...scores);
  };
  return ranked(patterns, scoreOf, ({ confidence }) => confidence);
}

export function errorsPrintedIn<Pattern extends Pick<KnownError, 'signature'>>(
  output: string,
  patterns: Pattern[],
): Pattern[] {
  const printed = new Set(linesWithoutPrefixes(output).map(signatureOf));
  return patterns.filter(({ signature }) => printed.has(signature));
}

/** Without a question every strategy of the project fits, and the most helpful lead. */
export function fittingStrategies<Each extends Pick<Strategy, 'insight' | 'helpfulness' | 'language' | 'framework'>>(
  strategies: Each[],
  question: string | undefined,
): Each[] {
  const asked = tellingTermsOf(question ?? '');
  const scoreOf = ({ insight, language = '', framework = '' }: Each): number => {
    if (!question?.trim()) return 1;
    const terms = termSet(`${insight} ${language} ${framework}`);
    const shared = asked.filter((term) => terms.has(term)).length;
    return shared >= ENOUGH_FITTING_TERMS || shareIn(asked, terms) >= MIN_FITTING_SHARE ? shared : 0;
  };
  return ranked(strategies, scoreOf, ({ helpfulness }) => helpfulness);
}

function ranked<Item>(items: Item[], scoreOf: (item: Item) => number, tieBreak: (item: Item) => number): Item[] {
  return items
    .map((item) => ({ item, score: scoreOf(item) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || tieBreak(b.item) - tieBreak(a.item))
    .map(({ item }) => item);
}

/** What is left of a message without its numbers, paths and the words of any error. */
export function tellingTermsOf(text: string): string[] {
  return [...termSet(text)].filter(isTelling);
}

function termSet(text: string): Set<string> {
  return new Set(termsOf(text.replace(/<(?:path|n|time)>/g, ' ')));
}

function isTelling(term: string): boolean {
  return !COMMON.has(term);
}

function quotedIn(text: string): string[] {
  return Array.from(text.matchAll(/(?<!\w)['"`]([^\s'"`]+)['"`]/g), ([, name]) => name);
}

function shareIn(terms: string[], others: Set<string>): number {
  return terms.filter((term) => others.has(term)).length / Math.max(1, terms.length);
}
