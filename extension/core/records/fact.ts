import * as z from 'zod';
import { digest } from '../forgetting/tombstones';
import type { RecordKind } from './recordKind';

export const FACT_KINDS = ['decision', 'rule', 'fix', 'procedure', 'fact', 'deadend', 'open'] as const;

/** Who stands behind a fact: the user's own words, the session's work, or only a fetched page or an outside tool. */
const ORIGINS = ['user', 'work', 'outside'] as const;

const TIME = z.number().min(0).max(8e15);

const FACT = z.object({
  kind: z.enum(FACT_KINDS),
  subject: z.string(),
  text: z.string(),
  /** The everyday questions that it answers. */
  asks: z.array(z.string()),
  /** From the project's root, where they are inside it. */
  files: z.array(z.string()),
  /** The files and identifiers that the working tree must have for it to hold. */
  expects: z.object({ files: z.array(z.string()), names: z.array(z.string()) }),
  origin: z.enum(ORIGINS),
  /** Its quotations only say what was going to be done. */
  isPlan: z.boolean().optional(),
  /** Subjects: of an earlier fact that it makes untrue, of a later one that makes it untrue, and of one that says the same. */
  replaces: z.string().optional(),
  replacedBy: z.string().optional(),
  sameAs: z.string().optional(),
  sessionId: z.string(),
  quotes: z.array(z.object({ turnKey: z.string(), text: z.string(), timeMs: TIME })).min(1),
  /** The names that it took from turns which it does not quote. */
  alsoFrom: z.array(z.object({ turnKey: z.string(), text: z.string() })).optional(),
  project: z.string(),
  repository: z.string().optional(),
  branch: z.string().optional(),
  learntAtMs: TIME,
});

export type Fact = z.output<typeof FACT>;

/** What one session showed, in a model's words. The same thing learnt from another session is another record. */
export const fact: RecordKind<Fact> = {
  noun: 'fact',
  schema: FACT,
  travels: 'sync',
  isWithFacts: true,
  keyOf: (id) => digest('fact', id),
  placeOf: ({ project, repository, files }) => ({
    projects: [{ path: project, repository }],
    files: files.map((file) => (/^(?:[\\/]|[a-z]:)/i.test(file) ? file : `${project}/${file}`)),
  }),
  timeOf: saidAtOf,
  withText(value, change) {
    const [one, all] = [
      (text?: string): string | undefined => text && change(text),
      (texts: string[]): string[] => texts.map((text) => change(text)),
    ];
    return {
      ...value,
      text: change(value.text),
      subject: change(value.subject),
      asks: all(value.asks),
      files: all(value.files),
      expects: { files: all(value.expects.files), names: all(value.expects.names) },
      replaces: one(value.replaces),
      replacedBy: one(value.replacedBy),
      sameAs: one(value.sameAs),
      branch: one(value.branch),
      quotes: value.quotes.map((quote) => ({ ...quote, text: change(quote.text) })),
      alsoFrom: value.alsoFrom?.map((name) => ({ ...name, text: change(name.text) })),
    };
  },
  quotesOf: ({ sessionId, quotes, alsoFrom = [] }) =>
    [...quotes, ...alsoFrom].map(({ turnKey, text }) => ({ sessionId, turnKey, text })),
  merge(kept, other) {
    const isNew = (quote: Fact['quotes'][number]): boolean =>
      !kept.quotes.some(({ turnKey, text }) => turnKey === quote.turnKey && text === quote.text);
    return [{ ...kept, quotes: [...kept.quotes, ...other.quotes.filter(isNew)] }];
  },
};

/** When the last of what it rests on was said. */
export function saidAtOf({ quotes }: Pick<Fact, 'quotes'>): number {
  return Math.max(...quotes.map(({ timeMs }) => timeMs));
}

/** Equal when one session gives the same words again. */
export function factIdOf({ sessionId, text }: Pick<Fact, 'sessionId' | 'text'>): string {
  return digest(sessionId, text.toLowerCase().replace(/\s+/g, ' ')).slice(0, 12);
}
