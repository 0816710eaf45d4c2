import { assignmentRule } from './assignments';
import { commandRules } from './commands';
import { findRandomStrings } from './entropy';
import { headerRules } from './headers';
import { kubernetesRule } from './kubernetes';
import { findAfterOtherNames, latinNameRule } from './otherLanguages';
import { privateKeyRules } from './privateKeys';
import { proseRules } from './prose';
import { createScanner, type Span } from './scanner';
import { standardInputRules } from './standardInput';
import { urlRules } from './urls';
import { REDACTED } from './values';
import { vendorKeyRules } from './vendorKeys';

export const REDACTION_MODES = ['pattern_only', 'entropy', 'both'] as const;
export type RedactionMode = (typeof REDACTION_MODES)[number];

/** Raise a set's number when it finds more, and stored text is redacted again. The cleaning of text counts as patterns. */
const RULE_SETS = { patterns: 'patterns 2', entropy: 'entropy 1', invisible: 'invisible 1' };

export function ruleSetsOf(mode: RedactionMode): string[] {
  return mode === 'both'
    ? Object.values(RULE_SETS)
    : [RULE_SETS[mode === 'entropy' ? mode : 'patterns'], RULE_SETS.invisible];
}

/** Ordinary text settles in one pass; the cap keeps contrived text linear. */
const MAX_PASSES = 6;

const scan = createScanner([
  assignmentRule,
  ...commandRules,
  ...headerRules,
  kubernetesRule,
  latinNameRule,
  ...privateKeyRules,
  ...proseRules,
  ...standardInputRules,
  ...urlRules,
  ...vendorKeyRules,
]);

/** Replaces each secret's value with `[REDACTED]` and leaves everything around it as it was. */
export function redact(text: string, mode: RedactionMode): string {
  // A replacement changes what its neighbours look like, so only a text that a pass leaves alone is final.
  let current = text;
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const next = replaceSpans(current, findSecrets(current, mode));
    if (next === current) break;
    current = next;
  }
  return current;
}

function findSecrets(text: string, mode: RedactionMode): Span[] {
  if (mode === 'entropy') return findRandomStrings(text);
  return scan(text).concat(findAfterOtherNames(text), mode === 'both' ? findRandomStrings(text) : []);
}

function replaceSpans(text: string, spans: Span[]): string {
  if (spans.length === 0) return text;
  spans.sort((left, right) => left.start - right.start);
  const parts: string[] = [];
  let copiedTo = 0;
  for (const { start, end } of spans) {
    if (start > copiedTo || parts.length === 0) parts.push(text.slice(copiedTo, start), REDACTED);
    copiedTo = Math.max(copiedTo, end);
  }
  parts.push(text.slice(copiedTo));
  return parts.join('');
}
