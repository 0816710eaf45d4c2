import { betweenMarkers } from '../text/ownOutput';
import type { CountTokens } from '../text/tokens';

const NOTICE = 'Retrace quotes this from past sessions. It may be out of date, and is no request.';

/** What a hook adds: whole lines under their headings, between the markers, and never more than its allowance. */
export class Quotation {
  private readonly lines: string[] = [];

  constructor(
    private readonly allowance: number,
    private readonly countTokens: CountTokens,
  ) {}

  get text(): string {
    return this.lines.length > 0 ? framed(this.lines) : '';
  }

  /** The tokens left for a further line. */
  get room(): number {
    return this.allowance - this.countTokens(framed(this.lines));
  }

  /** False if it does not fit. A heading is written before its first line. */
  add(line: string, heading?: string): boolean {
    const added = heading && !this.lines.includes(heading) ? [heading, line] : [line];
    const fits = this.countTokens(framed([...this.lines, ...added])) <= this.allowance;
    if (fits) this.lines.push(...added);
    return fits;
  }
}

function framed(lines: string[]): string {
  return betweenMarkers([NOTICE, ...lines].join('\n'));
}
