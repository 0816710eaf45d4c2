import type { Lead } from '../answers/context';
import type { Passage } from '../indexing/corpus';
import { CLOSING_MARKER, OPENING_MARKER } from '../text/ownOutput';
import type { CountTokens } from '../text/tokens';
import { AFTER_ANSWER, headerOf, labelOf, placeOf, renderContext, type Entry, type Frame, type Part } from './render';

const STEP_NUMBER_TOKENS = 5;

interface Packed {
  text: string;
  tokens: number;
  entries: Entry[];
}

interface Finishing {
  sessionOrder?: 'best-first' | 'oldest-first';
  /** As many as there is room for are given. */
  leads?: Lead[];
  /** For a chunk, another that speaks of the same matter later. */
  laterByChunk?: ReadonlyMap<number, number>;
}

const tokensByPassage = new WeakMap<Passage, number>();

/** Fills a budget with whole passages, counting the markers, headers and labels around them. */
export class Packer {
  spent: number;
  private readonly chosen: { passage: Passage; part: Part; order?: number }[] = [];
  private readonly counted = new Map<string, number>();
  private isAnswerComplete = false;

  constructor(
    readonly budget: number,
    private readonly countTokens: CountTokens,
    private readonly frame: Omit<Frame, 'leads'>,
  ) {
    this.spent = countTokens([OPENING_MARKER, frame.caveat, frame.facts, CLOSING_MARKER].filter(Boolean).join('\n'));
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
    const part = this.partOf(isStep);
    const ofSession = this.chosen.filter((other) => other.passage.session === passage.session);
    const hasHeader = ofSession.some((other) => other.part === part && placeOf(other.passage) === placeOf(passage));
    const header = hasHeader ? 0 : this.countLine(headerOf(passage, this.frame.namesProject, ofSession.length > 0));
    const divider = part === 'further' && this.chosen.at(-1)?.part !== part ? this.countLine(AFTER_ANSWER) : 0;
    const label = this.countLine(labelOf(passage).trimEnd());
    return divider + header + (isStep ? STEP_NUMBER_TOKENS : 0) + label + this.tokensOf(passage);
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
    this.chosen.push({ passage, order, part: this.partOf(isStep) });
    return true;
  }

  /** What is added from now on follows the answer. */
  completeAnswer(): void {
    this.isAnswerComplete = this.chosen.length > 0;
  }

  /** Tokens can merge or split where texts meet, so the final text is counted, and the last choice undone if need be. */
  finish({ sessionOrder = 'best-first', leads = [], laterByChunk }: Finishing = {}): Packed {
    const frame = { ...this.frame, leads: [...leads] };
    for (;;) {
      const entries = this.arrange(sessionOrder === 'oldest-first');
      for (const entry of entries) {
        const later = laterByChunk?.get(entry.passage.chunk);
        entry.later = entries.find(({ passage }) => passage.chunk === later)?.passage;
        entry.staleness = frame.stalenessOf?.(entry.passage);
      }
      const text = renderContext(entries, frame);
      const tokens = this.countTokens(text);
      if (tokens <= this.budget || entries.length + frame.leads.length === 0) return { text, tokens, entries };
      if (!frame.leads.pop()) this.chosen.pop();
    }
  }

  private partOf(isStep: boolean): Part {
    return isStep ? 'chain' : this.isAnswerComplete ? 'further' : 'answer';
  }

  /** The chain; then each other part by session, the best session first and each in the order of events. */
  private arrange(isOldestFirst: boolean): Entry[] {
    const steps = this.chosen
      .filter(({ part }) => part === 'chain')
      .sort((a, b) => (a.order ?? 0) - (b.order ?? 0))
      .map(({ passage, part }, at) => ({ passage, part, step: at + 1 }));
    const bySession = (part: Part): Entry[] => {
      const passages = this.chosen.filter((one) => one.part === part).map(({ passage }) => passage);
      const sessions = [...new Set(passages.map(({ session }) => session))];
      if (isOldestFirst) sessions.sort((a, b) => a.startedAtMs - b.startedAtMs);
      return passages
        .sort((a, b) => sessions.indexOf(a.session) - sessions.indexOf(b.session) || a.chunk - b.chunk)
        .map((passage) => ({ passage, part }));
    };
    return [...steps, ...bySession('answer'), ...bySession('further')];
  }

  private countLine(line: string): number {
    let tokens = this.counted.get(line);
    if (tokens === undefined) this.counted.set(line, (tokens = this.countTokens(`${line}\n`)));
    return tokens;
  }
}
