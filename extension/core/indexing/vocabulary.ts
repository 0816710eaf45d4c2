import { termsOfWordAfresh } from './terms';
import { CHARACTER, characterClasses } from './words';

const SLOTS = 1 << 19;
/** The entry that all function words share. */
const NO_TERMS = 1;
const MAX_WORDS = SLOTS * 0.6;

/**
 * Turns text into term ids without making a string of each word, which is most of the cost of indexing. A word is
 * known by 64 bits of hash, and is split and stemmed once. It finds the same words as `wordsOf`.
 */
export class Vocabulary {
  readonly terms: string[] = [];
  /** For each term, a number that sorts as its start does, which spares most comparisons of strings. */
  readonly sortKeys: number[] = [];
  private readonly idsByTerm = new Map<string, number>();
  /** For each slot: the two halves of the hash, and where the word's entry starts, or `~id` for a word of one term. */
  private readonly slots = new Int32Array(SLOTS * 3);
  /** For each word: how many terms it has, then their ids. Entry 0 marks an empty slot. */
  private readonly entries: number[] = [0, 0];
  private readonly classes = characterClasses();
  private units = new Uint16Array(1 << 14);
  private wordCount = 0;

  /** Past half full it should be replaced, once no ids of it are in use. */
  get isCrowded(): boolean {
    return this.wordCount > MAX_WORDS / 2;
  }

  /** Fills `ids` with the terms of the text, in order. */
  read(text: string, start: number, end: number, ids: number[]): void {
    const { classes } = this;
    const { letter, joiner } = CHARACTER;
    const length = end - start;
    if (this.units.length < length) this.units = new Uint16Array(length * 2);
    // Strings come in several layouts, and reading each character through that choice is slower than one copy.
    const { units } = this;
    Buffer.from(units.buffer).write(text.slice(start, end), 'utf16le');
    ids.length = 0;
    for (let at = 0; at < length;) {
      let code = units[at];
      const kind = classes[code];
      if (kind < letter) {
        at++;
        continue;
      }
      const from = at;
      let low = 0x811c9dc5 | 0;
      let high = 0;
      for (;;) {
        low = Math.imul(low ^ code, 0x01000193);
        high = Math.imul(high + code, 0x5bd1e995);
        high ^= high >>> 15;
        if (++at === length) break;
        code = units[at];
        if (classes[code] === kind) continue;
        if (kind !== letter || classes[code] !== joiner || at + 1 === length || classes[units[at + 1]] !== letter)
          break;
      }
      this.addWord(text, start + from, start + at, low, high, ids);
    }
  }

  private addWord(text: string, from: number, to: number, low: number, high: number, ids: number[]): void {
    const { slots, entries } = this;
    let slot = ((low ^ (low >>> 13)) & (SLOTS - 1)) * 3;
    while (slots[slot + 2] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high))
      slot = slot + 3 === slots.length ? 0 : slot + 3;
    const entry = slots[slot + 2];
    if (entry < 0) return void ids.push(~entry);
    if (entry > 0) {
      for (let term = 1; term <= entries[entry]; term++) ids.push(entries[entry + term]);
      return;
    }
    const learnt = termsOfWordAfresh(text.slice(from, to)).map((term) => this.idOf(term));
    ids.push(...learnt);
    if (this.wordCount >= MAX_WORDS) return;
    this.wordCount++;
    slots[slot] = low;
    slots[slot + 1] = high;
    slots[slot + 2] = learnt.length === 1 ? ~learnt[0] : learnt.length === 0 ? NO_TERMS : entries.length;
    if (learnt.length > 1) entries.push(learnt.length, ...learnt);
  }

  private idOf(term: string): number {
    let id = this.idsByTerm.get(term);
    if (id === undefined) {
      this.idsByTerm.set(term, (id = this.terms.push(term) - 1));
      this.sortKeys.push(sortKeyOf(term));
    }
    return id;
  }
}

/** Seven characters of seven bits. Nothing after a character beyond ASCII counts, since those all share one value. */
function sortKeyOf(term: string): number {
  let key = 0;
  for (let at = 0, code = 0; at < 7; at++) {
    if (code < 127) code = Math.min(127, term.charCodeAt(at) || 0);
    key = key * 128 + code;
  }
  return key;
}
