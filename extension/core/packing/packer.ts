import type { Passage } from '../indexing/corpus';
import { CLOSING_MARKER, OPENING_MARKER } from '../text/ownOutput';
import type { CountTokens } from '../text/tokens';
import { AFTER_CHAIN, headerOf, labelOf, placeOf, renderContext, type Entry } from './render';

const STEP_NUMBER_TOKENS = 5;

interface Packed {
  text: string;
  tokens: number;
  entries: Entry[];
}

const tokensByPassage = new WeakMap<Passage, number>();

/** Fills a budget with whole passages, counting the markers, headers and labels around them. */
export class Packer {
  private readonly chosen: { passage: Passage; order?: number }[] = [];
  private readonly places = new Set<string>();
  private readonly counted = new Map<string, number>();
  private spent: number;

  constructor(
    readonly budget: number,
    private readonly countTokens: CountTokens,
    private readonly namesProject: boolean,
  ) {
    this.spent = countTokens(`${OPENING_MARKER}\n${CLOSING_MARKER}`);
  }

  get remaining(): number {
    return this.budget - this.spent;
  }

  tokensOf(passage: Passage): number {
    let tokens = tokensByPassage.get(passage);
    if (tokens === undefined) tokensByPassage.set(passage, (tokens = this.countTokens(passage.text)));
    return tokens;
  }

  /** What adding the passage now would take from the budget. */
  costOf(passage: Passage, isStep = false): number {
    const hasHeader = this.places.has(`${isStep} ${placeOf(passage)}`);
    const header = hasHeader ? 0 : this.countLine(headerOf(passage, this.namesProject));
    const divider = isStep || this.chosen.at(-1)?.order === undefined ? 0 : this.countLine(AFTER_CHAIN);
    return (
      divider +
      header +
      (isStep ? STEP_NUMBER_TOKENS : 0) +
      this.countLine(labelOf(passage).trimEnd()) +
      this.tokensOf(passage)
    );
  }

  has(chunk: number): boolean {
    return this.chosen.some(({ passage }) => passage.chunk === chunk);
  }

  /** `order` makes it a step of the chain, and gives its place among the others. */
  tryAdd(passage: Passage, order?: number): boolean {
    const isStep = order !== undefined;
    const cost = this.costOf(passage, isStep);
    if (cost > this.remaining) return false;
    this.spent += cost;
    this.places.add(`${isStep} ${placeOf(passage)}`);
    this.chosen.push({ passage, order });
    return true;
  }

  /** Tokens can merge or split where texts meet, so the final text is counted, and the last choice undone if need be. */
  finish(sessionOrder: 'best-first' | 'oldest-first' = 'best-first'): Packed {
    for (; ; this.chosen.pop()) {
      const entries = this.arrange(sessionOrder === 'oldest-first');
      const text = renderContext(entries, this.namesProject);
      const tokens = this.countTokens(text);
      if (tokens <= this.budget || entries.length === 0) return { text, tokens, entries };
    }
  }

  /** The chain; then the rest by session, the best session first and each in the order of events. */
  private arrange(isOldestFirst: boolean): Entry[] {
    const steps = this.chosen
      .filter(({ order }) => order !== undefined)
      .sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
      .map(({ passage }, at) => ({ passage, step: at + 1 }));
    const bySession = new Map<string, Passage[]>();
    for (const { passage, order } of this.chosen) {
      if (order === undefined)
        bySession.set(passage.session.id, [...(bySession.get(passage.session.id) ?? []), passage]);
    }
    const sessions = [...bySession.values()];
    if (isOldestFirst) sessions.sort(([a], [b]) => a.session.startedAtMs - b.session.startedAtMs);
    const rest = sessions.flatMap((passages) => passages.sort((a, b) => a.chunk - b.chunk));
    return [...steps, ...rest.map((passage) => ({ passage }))];
  }

  private countLine(line: string): number {
    let tokens = this.counted.get(line);
    if (tokens === undefined) this.counted.set(line, (tokens = this.countTokens(`${line}\n`)));
    return tokens;
  }
}
