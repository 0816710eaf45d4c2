import type { SessionInfo } from '../sessions/sessionInfo';
import { FACT_FLAGS, wordsOfFact, type FactRow, type IndexedFacts } from './factIndex';

/** Of the earlier facts with the subject that a later one names, those go that are nearly as like it as the likest. */
const NEARLY_AS_ALIKE = 0.6;

/** One thing that is known, from however many sessions. */
export interface Known {
  /** That of its earliest source, which later learning leaves as it is. */
  id: string;
  /** The source whose words stand for it, and its slot. */
  row: FactRow;
  slot: number;
  text: string;
  session: SessionInfo;
  /** The latest first. */
  sources: FactRow[];
  saidAtMs: number;
  verdict?: 'kept' | 'dropped';
}

/** The facts that one caller can see: which of them say the same, and which have been replaced. */
export class Knowledge {
  /** By slot: the slot that stands for its group, or -1 if it is out of sight. */
  readonly head: Int32Array;
  private readonly members = new Map<number, number[]>();
  private readonly successors = new Map<number, number>();
  /** Kept facts that a later one claims to replace. Only the user can settle those. */
  readonly challenges: [later: number, kept: number][] = [];
  private readonly sessions: (SessionInfo | undefined)[];

  constructor(
    readonly facts: IndexedFacts,
    sessionOf: (id: string) => SessionInfo | undefined,
  ) {
    const { ids, sessionIds } = facts.index;
    this.sessions = sessionIds.map(sessionOf);
    this.head = Int32Array.from(ids, (_, slot) => (this.sessionAt(slot) ? slot : -1));
    this.joinTwins();
    this.followReplacements();
  }

  /** The slots that stand for their groups, the earliest first. */
  get heads(): number[] {
    return [...this.head.keys()].filter((slot) => this.head[slot] === slot);
  }

  sessionAt(slot: number): SessionInfo | undefined {
    return this.sessions[this.facts.index.session[slot]];
  }

  has(slot: number, flag: keyof typeof FACT_FLAGS): boolean {
    return (this.facts.index.flags[slot] & FACT_FLAGS[flag]) !== 0;
  }

  membersOf(head: number): number[] {
    return this.members.get(head) ?? [head];
  }

  /** The fact that replaced this one. */
  successorOf(head: number): number | undefined {
    return this.successors.get(head);
  }

  /** The end of the line of replacements. Each is later than the one before, so it has one. */
  presentOf(head: number): number {
    const next = this.successors.get(head);
    return next === undefined ? head : this.presentOf(next);
  }

  find(id: string): number | undefined {
    const head = this.head[this.facts.index.ids.indexOf(id)];
    return head >= 0 ? head : undefined;
  }

  knownAt(head: number): Known {
    const slots = this.membersOf(head);
    const row = this.facts.rowAt(head);
    return {
      id: this.facts.index.ids[slots[0]],
      row,
      slot: head,
      text: wordsOfFact(row),
      session: this.sessionAt(head)!,
      sources: slots.toReversed().map((slot) => this.facts.rowAt(slot)),
      saidAtMs: this.lastSaidAt(head),
      verdict: row.judgement && (row.judgement.isKept ? 'kept' : 'dropped'),
    };
  }

  private lastSaidAt(head: number): number {
    return this.facts.index.saidAtMs[this.membersOf(head).at(-1) ?? head];
  }

  private isOneProject(a: number, b: number): boolean {
    const project = this.sessionAt(a)?.project;
    return project !== undefined && project === this.sessionAt(b)?.project;
  }

  private joinTwins(): void {
    const { links, judgedAtMs } = this.facts.index;
    // The user's latest verdict speaks for the group; without one, the most trusted source, and then the latest.
    const trustOf = (slot: number): number =>
      Number(this.has(slot, 'user')) - 2 * Number(this.has(slot, 'outside')) - Number(this.has(slot, 'plan'));
    for (let at = 0; at < links.twins.length; at += 2) {
      const [a, b] = [this.head[links.twins[at]], this.head[links.twins[at + 1]]];
      if (a === b || a < 0 || b < 0 || !this.isOneProject(a, b)) continue;
      const [head, other] = (judgedAtMs[a] - judgedAtMs[b] || trustOf(a) - trustOf(b) || a - b) > 0 ? [a, b] : [b, a];
      for (const slot of this.membersOf(other)) this.head[slot] = head;
      this.members.set(
        head,
        [...this.membersOf(head), ...this.membersOf(other)].sort((x, y) => x - y),
      );
      this.members.delete(other);
    }
  }

  /** Neither a page nor a mere plan overturns what was worked out, and only the user overturns their own rule. */
  private mayOverturn(later: number, earlier: number): boolean {
    if (this.has(later, 'kept')) return true;
    if ((['dropped', 'outside', 'plan'] as const).some((flag) => this.has(later, flag))) return false;
    return this.has(later, 'user') || !(this.has(earlier, 'user') && this.has(earlier, 'rule'));
  }

  private followReplacements(): void {
    const { replacements, likenesses } = this.facts.index.links;
    const claims = Array.from(likenesses, (likeness, at) => ({
      by: replacements[2 * at],
      later: this.head[replacements[2 * at]],
      earlier: this.head[replacements[2 * at + 1]],
      likeness,
    })).filter(
      ({ later, earlier }) => later !== earlier && Math.min(later, earlier) >= 0 && this.isOneProject(later, earlier),
    );
    const likest = new Map<number, number>();
    for (const { by, likeness } of claims) likest.set(by, Math.max(likeness, likest.get(by) ?? 0));
    for (const { by, later, earlier, likeness } of claims) {
      // What was said again since still holds.
      if (
        !this.mayOverturn(later, earlier) ||
        likeness < NEARLY_AS_ALIKE * (likest.get(by) ?? 0) ||
        this.lastSaidAt(earlier) >= this.lastSaidAt(later)
      )
        continue;
      if (this.has(earlier, 'kept')) this.challenges.push([later, earlier]);
      else if (later < (this.successors.get(earlier) ?? Infinity)) this.successors.set(earlier, later);
    }
  }
}
