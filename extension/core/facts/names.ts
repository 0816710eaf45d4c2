const CODE_SPAN = /`([^`]+)`/g;
const WORD = /[A-Za-z_$][\w$]*/g;
/** camelCase, PascalCase of several parts, or snake_case. */
const IDENTIFIER = /^[a-z]+[A-Z]\w{2}|^[A-Z][a-z\d]+[A-Z][a-z]\w|^[A-Za-z][A-Za-z\d]*_[A-Za-z\d]/;
const ADDRESS = /\bhttps?:\/\/[^\s/`'")]+/g;
const REMOVAL =
  /\b(?:remov|delet|dropp|renam|replac|mov|revert|retir|deprecat|merg|split|inlin)\w*|\b(?:no longer|instead of|rather than|became|gone|former(?:ly)?|old|used to|never|not)\b/i;

export function identifiersIn(text: string): string[] {
  return [...new Set(text.match(WORD)?.filter((word) => IDENTIFIER.test(word)))];
}

/** Identifiers, and words with a capital that begin no sentence. */
export function namesOfThingsIn(text: string): string[] {
  return [...new Set([...identifiersIn(text), ...(text.match(/(?<=[^.!?:] )\p{Lu}\p{Ll}{2,}\b/gu) ?? [])])];
}

export function codeSpansIn(text: string): string[] {
  return Array.from(text.matchAll(CODE_SPAN), ([, span]) => span);
}

/** What a fact names that a reader may type or run, each as the lower-case words that the session must have held. */
export function claimedNamesIn(text: string): string[] {
  const commands = codeSpansIn(text).flatMap((span) =>
    span.split(/\s*(?:&&|\|\|?|;)\s*/).flatMap((part) => /^[a-z][\w./-]* +-{0,2}[a-z][\w:-]*(?= |$)/.exec(part) ?? []),
  );
  const options = codeSpansIn(text).flatMap((span) => span.match(/(?<= |^)--[a-z][\w-]+/g) ?? []);
  const addresses = text.match(ADDRESS)?.map((address) => address.replace(/^\w+:\/\/|\W+$/g, '')) ?? [];
  return [...identifiersIn(text), ...commands, ...options, ...addresses].map((name) =>
    name.toLowerCase().replace(/ +/, ' '),
  );
}

/** The clauses that say what is there, and not what was taken away or passed over. */
export function assertingClausesOf(text: string): string[] {
  return text.split(/(?<=[.;:!?]) /).filter((clause) => !REMOVAL.test(clause));
}
