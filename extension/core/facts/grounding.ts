import { termsOf } from '../indexing/terms';
import { saidAtOf, type Fact } from '../records/fact';
import { bodyOf, speakerOf, type Turn } from '../sessions/session';
import type { SessionInfo } from '../sessions/sessionInfo';
import { pathInProject } from '../sessions/touchedFiles';
import { shorten } from '../text/shorten';
import { assertingClausesOf, claimedNamesIn, codeSpansIn, identifiersIn, namesOfThingsIn } from './names';
import { originOf, outsideTurnsIn, voicesOf, type Sourced, type Voices } from './provenance';
import { isAnnouncement, isOpenQuestion, isReversed, settingOf, type Setting } from './quoteSetting';
import { STATED_FACT, type StatedFact } from './reply';

/** Fewer than so many letters and digits could stand in any session. */
const LEAST_QUOTE_LETTERS = 12;
const MOST_QUOTES = 5;
const MOST_QUOTE_CHARS = 600;
const DIGEST_LABEL = /^(?:USER|AGENT|SUBAGENT|FAILED|PASSED|COMMITTED): (?:\$ )?|^\$ /;
const ACTED_ON = { edits: 5, terms: 2 };
const DELETES = /(?:^|[\s;&])(?:git )?(?:rm|mv|del|Remove-Item)\s/;

const REFUSAL_REASONS = {
  malformed: 'malformed',
  unquoted: 'without a telling quotation',
  invented: 'with a quotation that is not in the session',
  reversed: 'quoting around a “not” that it leaves out',
  unheardOf: 'naming code or a command that the session never held',
};

export type FactRefusal = keyof typeof REFUSAL_REASONS;

export function describeRefusals(counts: Partial<Record<FactRefusal, number>>): string {
  return Object.entries(counts)
    .map(([reason, count]) => `${count} ${REFUSAL_REASONS[reason as FactRefusal]}`)
    .join('; ');
}

type Located = Sourced & { turn: Turn; setting: Setting };

/** Holds what a model states against the session that it was shown. */
export class Grounding {
  private readonly bodies: string[];
  private readonly everything: string;
  private readonly fetched: ReadonlySet<Turn>;
  private voices?: Voices;

  /** A name may also stand in `alsoHeld`, such as its subagents' turns, or be known from other facts. */
  constructor(
    private readonly session: SessionInfo,
    private readonly turns: Turn[],
    alsoHeld: string[],
    private readonly isKnown: (name: string) => boolean,
  ) {
    this.fetched = outsideTurnsIn(turns);
    this.bodies = turns.map((turn) => comparable(bodyOf(turn)));
    const files = turns.flatMap(({ files = [], diffRest = '' }) => [...files, diffRest]);
    this.everything = [...this.bodies, ...[...files, ...alsoHeld, session.branch ?? ''].map(comparable)]
      .join('\n')
      .toLowerCase();
  }

  check(stated: unknown, nowMs: number): Fact | FactRefusal {
    const fact = STATED_FACT.safeParse(stated).data;
    if (!fact) return 'malformed';
    const pieces = fact.quotes.flatMap((quote) => this.piecesOf(quote));
    const located = pieces.map((piece) => this.locate(piece));
    if (located.includes(undefined)) return 'invented';
    const quotes = located
      .filter((quote) => quote !== undefined)
      .filter(({ text }) => isTelling(text))
      .slice(0, MOST_QUOTES);
    if (quotes.length === 0) return 'unquoted';
    if (quotes.some(({ setting }) => isReversed(fact.text, setting))) return 'reversed';
    if (claimedNamesIn(fact.text).some((name) => !this.everything.includes(name) && !this.isKnown(name)))
      return 'unheardOf';
    return this.factOf(fact, quotes, nowMs);
  }

  private factOf({ subject, ...stated }: StatedFact, located: Located[], nowMs: number): Fact {
    const { id: sessionId, project, repository, branch } = this.session;
    const { kind, text } = stated;
    const files = stated.files
      .map((file) => pathInProject(this.session, file))
      .filter((file) => this.everything.includes(file.toLowerCase().split('/').at(-1) ?? ''));
    const quotes = located.map(({ text, turn }) => ({ turnKey: turn.key, text, timeMs: turn.timeMs }));
    const isAnnounced = located.every(({ turn, setting }) => turn.kind === 'reply' && isAnnouncement(setting));
    return {
      ...stated,
      subject: subject ?? shorten(text, 40),
      files,
      expects: kind === 'deadend' || kind === 'open' ? { files: [], names: [] } : this.expectedBy(text, files),
      origin: originOf(stated, located, (this.voices ??= voicesOf(this.turns, this.fetched))),
      alsoFrom: this.sourcesOfNames(text, located),
      isPlan: (kind !== 'open' && isAnnounced && !this.isCarriedOut(text, saidAtOf({ quotes }))) || undefined,
      ...{ sessionId, quotes, project, repository, branch, learntAtMs: nowMs },
    };
  }

  /** A model may join two passages with an ellipsis, or copy the digest's label. */
  private piecesOf(quote: string): string[] {
    const whole = quote.trim();
    if (this.locate(whole)) return [whole];
    return whole
      .replace(DIGEST_LABEL, '')
      .split(/\s*(?:\[(?:…|\.{3})\]|…|\.{3})\s*/)
      .filter(Boolean);
  }

  /** Words that first came from outside stay outside words, whoever repeats them. Otherwise the user's own come first. */
  private locate(quote: string): Located | undefined {
    const wanted = comparable(quote).slice(0, MOST_QUOTE_CHARS).trim();
    const holders = this.turns.filter((_, at) => this.bodies[at].includes(wanted));
    if (holders.length === 0) return undefined;
    const isPrinted = (turn: Turn): boolean => !comparable(turn.text).includes(wanted);
    const isOutside = this.fetched.has(holders[0]) && isPrinted(holders[0]);
    const turn = (isOutside ? undefined : holders.find(({ kind }) => kind === 'prompt')) ?? holders[0];
    const setting = settingOf(bodyOf(turn), asWritten(bodyOf(turn), wanted));
    const by = isOutside
      ? 'outside'
      : turn.kind === 'prompt' && !this.session.parentId && !isOpenQuestion(setting)
        ? 'user'
        : speakerOf(turn.kind) === 'tool' && turn.kind !== 'edit' && isPrinted(turn) && !this.isActedOn(turn, wanted)
          ? 'output'
          : 'work';
    return { turn, by, setting, text: setting.quote };
  }

  /** What a linter or a compiler asked for, and the next edits then wrote, is part of the work. */
  private isActedOn(turn: Turn, printed: string): boolean {
    const edits = this.turns.slice(this.turns.indexOf(turn)).filter(({ kind }) => kind === 'edit');
    const added = edits.slice(0, ACTED_ON.edits).flatMap(({ output = '' }) => output.match(/^\+.*/gm) ?? []);
    const written = new Set(termsOf(added.join('\n')));
    return new Set(termsOf(printed).filter((term) => written.has(term))).size >= ACTED_ON.terms;
  }

  /** A name that its quoted turns lack came from another turn, and must be forgotten with that. */
  private sourcesOfNames(text: string, located: Located[]): Fact['alsoFrom'] {
    const sources = namesOfThingsIn(text).flatMap((name) => {
      const holds = (turn: Turn): boolean => bodyOf(turn).includes(name);
      const first = located.some(({ turn }) => holds(turn)) ? undefined : this.turns.find(holds);
      return first ? { turnKey: first.key, text: name } : [];
    });
    return sources.length > 0 ? sources : undefined;
  }

  /** Some work followed, and it holds each number that the fact gives. */
  private isCarriedOut(text: string, afterMs: number): boolean {
    const work = this.turns
      .filter(
        ({ kind, timeMs, outcome }) => timeMs >= afterMs && (kind === 'edit' || kind === 'command') && outcome === 'ok',
      )
      .map((turn) => bodyOf(turn).replace(/^-.*$/gm, ''))
      .join('\n');
    return (
      work !== '' &&
      (text.match(/\b\d+\b/g) ?? []).every((number) => new RegExp(`\\b${number}(?:\\D|000|$)`).test(work))
    );
  }

  /** What it says is there, less what the session itself took away. */
  private expectedBy(text: string, files: string[]): Fact['expects'] {
    const clauses = assertingClausesOf(text);
    const diffs = this.turns.flatMap(({ kind, output = '' }) => (kind === 'edit' ? output : []));
    const isInCode = (name: string): boolean => {
      const lines = diffs
        .findLast((diff) => diff.includes(name))
        ?.split('\n')
        .filter((line) => line.includes(name));
      return lines ? lines.some((line) => !line.startsWith('-')) : isWrittenAsCode(name, text);
    };
    const isTakenAway = (file: string): boolean => {
      const name = file.split('/').at(-1) ?? file;
      const isDeleted = ({ kind, text: call }: Turn): boolean =>
        call.includes(name) &&
        (kind === 'command' ? DELETES.test(call) : kind === 'edit' && /^(?:Delete|Move)/.test(call));
      return this.turns.some(isDeleted) || (text.includes(name) && !clauses.some((clause) => clause.includes(name)));
    };
    return {
      files: files.filter((file) => !/^(?:[\\/~]|[a-z]:|\.\.)/i.test(file) && !isTakenAway(file)),
      names: identifiersIn(clauses.join(' ')).filter(isInCode),
    };
  }
}

function isWrittenAsCode(name: string, text: string): boolean {
  // An error's name or code belongs to the language or a library, a variable in capitals to the shell, a folder's to no file.
  return (
    !/(?:Error|Exception)$|^[^a-z]+$/.test(name) &&
    ![`/${name}`, `${name}/`, `\\${name}`].some((part) => text.includes(part)) &&
    (/^[a-z]+[A-Z][a-z]/.test(name) || codeSpansIn(text).some((span) => span.replace(/\(.*/, '') === name))
  );
}

function isTelling(quote: string): boolean {
  // A character of a script without spaces is about a syllable.
  const weight = (quote.match(/[\p{L}\p{N}]/gu)?.length ?? 0) + (quote.match(/[\u3040-\ud7af]/g)?.length ?? 0);
  return weight >= LEAST_QUOTE_LETTERS;
}

/** Models straighten quotation marks, and drop Markdown's. */
function comparable(text: string): string {
  return text.replace(/[*`]/g, '').replace(/\s+/g, ' ').replace(/[‘’]/g, "'").replace(/[“”]/g, '"');
}

/** The passage as the turn has it. */
function asWritten(body: string, wanted: string): string {
  const pattern = Array.from(wanted, (character) =>
    character === ' '
      ? '\\s[\\s*`]*'
      : `${{ "'": "['‘’]", '"': '["“”]' }[character] ?? character.replace(/[$(-+.?[-^{-}]/, '\\$&')}[*\`]*`,
  ).join('');
  return new RegExp(`[*\`]{0,3}${pattern}`).exec(body)?.[0] ?? wanted;
}
