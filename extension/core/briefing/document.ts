import { betweenMarkers } from '../text/ownOutput';
import type { CountTokens } from '../text/tokens';

/** In the order in which they are printed, which is not the order in which they get their tokens. */
const SECTIONS = ['head', 'notes', 'errors', 'standing', 'history', 'reasoning', 'strategies'] as const;

export type SectionName = (typeof SECTIONS)[number];

export interface SectionSize {
  name: SectionName;
  tokens: number;
  entries: number;
}

/** A briefing as it is put together. Each addition is counted as part of the whole text, which never passes the budget. */
export class BriefingDocument {
  text = '';
  tokens = 0;
  readonly sizes: SectionSize[] = [];
  private readonly bodies = new Map<SectionName, string>();

  constructor(
    readonly budget: number,
    private readonly countTokens: CountTokens,
  ) {}

  tokensIn(...names: SectionName[]): number {
    return this.sizes.filter(({ name }) => names.includes(name)).reduce((sum, { tokens }) => sum + tokens, 0);
  }

  /** Adds as many of the entries as fit, each whole, and returns those. */
  addEntries<Entry>(
    name: SectionName,
    entries: Entry[],
    ceiling: number,
    render: (chosen: Entry[]) => string,
  ): Entry[] {
    const chosen: Entry[] = [];
    for (const entry of entries) if (this.fit(name, render([...chosen, entry]), ceiling)) chosen.push(entry);
    if (chosen.length > 0) this.add(name, render(chosen), ceiling, chosen.length);
    return chosen;
  }

  add(name: SectionName, body: string, ceiling = Infinity, entries = 1): boolean {
    const fitted = this.fit(name, body, ceiling);
    if (!fitted) return false;
    this.sizes.push({ name, entries, tokens: fitted.tokens - this.tokens });
    this.bodies.set(name, body);
    Object.assign(this, fitted);
    return true;
  }

  private fit(name: SectionName, body: string, ceiling: number): { text: string; tokens: number } | undefined {
    const bodies = SECTIONS.flatMap((section) => (section === name ? body : (this.bodies.get(section) ?? [])));
    const text = betweenMarkers(bodies.join('\n\n'));
    const tokens = this.countTokens(text);
    return tokens <= this.budget && tokens - this.tokens <= ceiling ? { text, tokens } : undefined;
  }
}
