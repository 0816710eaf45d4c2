import { hashHex } from '../text/hash';
import type { Turn } from '../sessions/session';
import { endedWell, type Run } from './runs';
import { isRoutine, passagesOf } from './statements';

const MAX_INSIGHT_CHARS = 500;
const MIN_INSIGHT_WORDS = 10;

export interface Insight {
  /** A hash of the words, whatever their case and punctuation. */
  id: string;
  insight: string;
  category: 'implementation' | 'architecture' | 'methodology';
  language?: string;
  framework?: string;
  timeMs: number;
}

export interface Strategy extends Omit<Insight, 'timeMs'> {
  /** 1, and 1 more for each other session that states it and each briefing that delivered it. */
  helpfulness: number;
  project: string;
  sessionId: string;
  time: string;
}

/** A way of doing something is worth passing on when it comes with its reason. */
const APPROACH =
  /\b(?:instead of|rather than|chose|decided|opted|went with|the (?:fix|solution|trick|key|approach) (?:is|was)|(?:must|should) (?:always|never|not)|must be|fixed .* by)\b|^Fixed:/i;
const ADVICE = /^(?:Always|Never|Use|Prefer|Avoid|Keep|(?:I|We) (?:used|kept|chose))\b/;
/** A label such as "Option B:" ties a sentence to the text around it. */
const LABELLED = /^(?!Fix|Root cause|Decision|Lesson)[^:`]{1,30}: /;
const REASON =
  /\b(?:because|since|so that|to (?:avoid|prevent|keep)|avoids|prevents|ensures|otherwise|which (?:keeps|means|lets))\b|(?:,| —) so /i;
/** Something that does not behave as one would expect. */
const TRAP =
  /\b(?:(?:does|do)(?: not|n['’]t) (?:support|respect|honou?r|handle|work|follow|preserve|expand)|silently|only works|can(?:not|['’]t) be (?:used|combined)|breaks when)\b/i;
/** An account of one fault or one change is history, which recall finds. It teaches nothing by itself. */
const ONE_OFF =
  /^(?:Absolutely|I see|The (?:\w+ )?(?:issue|problem|bug|cause|tests?) (?:is|was|are|were)\b)|\b(?:now|same issue|anyway|only place)\b/i;
const OF_THE_MOMENT = /\b(?:lines? ~?\d+|PRs?|my|reviewers?|already|currently)\b/i;
const ARCHITECTURE =
  /\b(?:architecture|layers?|interfaces?|boundar(?:y|ies)|coupl\w+|abstractions?|schemas?|services?|queues?|databases?|protocols?|design)\b/i;
const METHODOLOGY =
  /\b(?:reproduc\w+|bisect\w*|debugg\w+|benchmark\w*|profil(?:er|ing)|workflow|fixtures?|mock\w*|regression test|failing test|test first|CI)\b/i;

const LANGUAGES: Record<string, RegExp> = {
  TypeScript: /\.[cm]?tsx?$/,
  JavaScript: /\.[cm]?jsx?$/,
  Python: /\.py$/,
  Go: /\.go$/,
  Rust: /\.rs$/,
  Java: /\.java$/,
  Kotlin: /\.kts?$/,
  Swift: /\.swift$/,
  Ruby: /\.rb$/,
  PHP: /\.php$/,
  'C#': /\.cs$/,
  'C++': /\.(?:cc|cpp|hpp)$/,
  C: /\.c$/,
  Shell: /\.sh$/,
};
const FRAMEWORK =
  /\b(?:React|Vue|Svelte|Angular|Next\.js|Express|Django|Flask|FastAPI|Rails|Spring|Laravel|SwiftUI|Flutter|Tailwind|Playwright|Vitest|Jest|pytest)\b/;
const IMPORTED_FRAMEWORK = /^[+ ](?:import .*['"]|from |import )(react|vue|svelte|express|django|flask|fastapi)\b/m;

/** The lessons of a session, if it ended well. */
export function insightsOf(turns: Turn[], runs: Run[]): Insight[] {
  if (!endedWell(runs)) return [];
  const edits = turns.filter(({ kind, outcome }) => kind === 'edit' && outcome !== 'refused' && outcome !== 'failed');
  const language = languageOf(edits.flatMap(({ files = [] }) => files));
  const imported = edits.map(({ output = '' }) => IMPORTED_FRAMEWORK.exec(output)?.[1]).find(Boolean);
  const framework = imported && new RegExp(imported, 'i').exec(FRAMEWORK.source)?.[0];
  const insights = new Map<string, Insight>();
  for (const { kind, outcome, text, timeMs } of turns) {
    if (kind !== 'reply' || outcome === 'refused' || outcome === 'failed') continue;
    for (const { text: insight, isListItem } of passagesOf(text, MAX_INSIGHT_CHARS)) {
      if ((isListItem && !ADVICE.test(insight)) || !isLesson(insight)) continue;
      const id = hashHex(
        insight
          .toLowerCase()
          .replace(/[^\p{L}\p{N}]+/gu, ' ')
          .trim(),
        12,
      );
      insights.set(id, {
        id,
        insight,
        category: categoryOf(insight),
        language,
        framework: FRAMEWORK.exec(insight)?.[0] ?? framework,
        timeMs,
      });
    }
  }
  return [...insights.values()];
}

function isLesson(text: string): boolean {
  if (text.split(' ').length < MIN_INSIGHT_WORDS || isRoutine(text)) return false;
  if ([OF_THE_MOMENT, LABELLED, ONE_OFF].some((cue) => cue.test(text))) return false;
  return [APPROACH, ADVICE, TRAP].some((cue) => cue.test(text)) && REASON.test(text);
}

function categoryOf(insight: string): Insight['category'] {
  if (METHODOLOGY.test(insight)) return 'methodology';
  return ARCHITECTURE.test(insight) ? 'architecture' : 'implementation';
}

function languageOf(files: string[]): string | undefined {
  return Object.entries(LANGUAGES)
    .map(([name, ending]) => ({ name, count: files.filter((file) => ending.test(file)).length }))
    .sort((a, b) => b.count - a.count)
    .find(({ count }) => count > 0)?.name;
}
