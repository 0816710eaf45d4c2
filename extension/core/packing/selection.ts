import type { DropReason } from '../answers/context';
import type { Corpus, Passage } from '../indexing/corpus';
import { isNearDuplicate } from './duplicates';
import type { Packer } from './packer';

/** A UTF-16 unit is at most three bytes, and a token at least one. */
const MAX_TOKENS_PER_CHAR = 3;
/** Little text has more characters to a token, so the last few tokens of a budget are not worth reading more for. */
const MAX_CHARS_PER_TOKEN = 6;
const NEARLY_FULL_TOKENS = 80;

export interface Drop {
  reason: DropReason;
  /** For a duplicate, the chunk that it repeats. */
  twin?: Passage;
}

/** Decides, chunk by chunk, what goes into the packer, and remembers why the others did not. */
export class Selection {
  readonly drops = new Map<number, Drop>();
  private readonly taken: Passage[] = [];

  constructor(
    private readonly corpus: Corpus,
    readonly packer: Packer,
    private readonly excluded: ReadonlySet<number>,
    private readonly deduplicates: boolean,
  ) {}

  get chunks(): number[] {
    return this.taken.map(({ chunk }) => chunk);
  }

  isExcluded(chunk: number): boolean {
    return this.excluded.has(chunk);
  }

  isOversized(chunk: number): boolean {
    const { corpus, packer } = this;
    const chars = corpus.charsOf(chunk);
    // Prose and code run at over two characters a token; only a chunk near the budget is worth counting.
    if (chars * (packer.budget < 1000 ? MAX_TOKENS_PER_CHAR : 1) <= packer.budget) return false;
    return packer.tokensOf(corpus.passageOf(chunk)) > packer.budget;
  }

  /** `order` makes it a step of the chain. `matters` says that a near twin differs in something that was asked for. */
  offer(chunk: number, order?: number, matters?: (twin: number) => boolean): boolean {
    const { corpus, packer } = this;
    if (packer.has(chunk)) return false;
    const drop = (reason: DropReason, twin?: Passage): false => {
      this.drops.set(chunk, { reason, twin });
      return false;
    };
    if (this.isExcluded(chunk)) return drop('excluded');
    if (this.isOversized(chunk)) return drop('oversized');
    if (
      corpus.charsOf(chunk) > packer.remaining * MAX_CHARS_PER_TOKEN &&
      packer.remaining < NEARLY_FULL_TOKENS &&
      this.taken.length > 0
    )
      return drop('over-budget');
    const passage = corpus.passageOf(chunk);
    const twin = this.twinOf(passage, matters);
    if (twin) return drop('duplicate', twin);
    if (!packer.tryAdd(passage, order)) return drop('over-budget');
    this.drops.delete(chunk);
    this.taken.push(passage);
    return true;
  }

  /** A chunk may be turned away for its size without being read, though more room would not have let it in. */
  reconsidered(chunk: number, drop: Drop): Drop {
    const twin =
      drop.reason === 'over-budget' ? this.twinOf(this.corpus.passageOf(chunk), (other) => other === chunk) : undefined;
    return twin ? { reason: 'duplicate', twin } : drop;
  }

  private twinOf(passage: Passage, matters?: (twin: number) => boolean): Passage | undefined {
    if (!this.deduplicates) return undefined;
    return this.taken.find((other) => isNearDuplicate(this.corpus, passage, other) && !matters?.(other.chunk));
  }
}
