import { problemBefore } from '../chains/landmarks';
import type { Corpus } from '../indexing/corpus';
import { agentOf } from '../sessions/agents';
import { shortIdOf } from '../sessions/shortId';
import { subjectOf } from '../sessions/titles';
import { shorten } from '../text/shorten';
import { isoTime, localDay } from '../time/dates';
import { sampledLinesOf, type Attribution, type Target } from './attribute';

const REQUEST_CHARS = 200;
const MAX_ORIGINS = 5;
const CHANCES = { high: 0.95, medium: 0.6 };

export interface Origin {
  /** For a subagent's edit, the session that started it. */
  sessionId: string;
  time: string;
  /** A sentence. */
  basis: string;
  confidence: 'high' | 'medium';
  /** Of the lines that were asked about. */
  share: number;
  source: string;
  /** The start of what the user had asked for. */
  request: string;
  commit?: string;
}

/** One origin for each session. `name` is how the lines are spoken of. */
export function describeOrigins(
  corpus: Corpus,
  found: Attribution[],
  target: Target,
  name: string,
): { origins: Origin[]; verdict: string; chance: number } {
  const sampled = sampledLinesOf(target);
  const bySession = new Map<string, Origin>();
  for (const attribution of found) {
    const { writing, lines, isSure, blame } = attribution;
    const { session, timeMs, chunks } = writing;
    const sessionId = session.parentId ?? session.id;
    const problem = problemBefore(corpus, chunks[0]);
    const origin = bySession.get(sessionId) ?? {
      ...{
        sessionId,
        time: isoTime(timeMs),
        basis: basisOf(attribution),
        source: session.source,
        commit: blame?.commit,
        share: 0,
      },
      confidence: isSure ? 'high' : 'medium',
      request: shorten(
        problem === undefined ? session.title : subjectOf(corpus.passageOf(problem).text),
        REQUEST_CHARS,
      ),
    };
    bySession.set(sessionId, { ...origin, share: origin.share + lines.length / sampled.length });
  }
  const origins = [...bySession.values()]
    .sort((a, b) => b.share - a.share)
    .slice(0, MAX_ORIGINS)
    .map((origin) => ({ ...origin, share: Math.round(origin.share * 100) / 100 }));
  const first = origins.at(0);
  if (!first)
    return { origins, chance: 0, verdict: `Who wrote ${name} is not known: ${whyUnknown(corpus, target, sampled)}.` };
  const { share, confidence, source, time, sessionId, basis } = first;
  const what = `${share < 1 ? `about ${Math.round(share * 100)}% of ` : ''}${name}`;
  const verdict = `${agentOf(source).label} ${confidence === 'high' ? 'wrote' : 'probably wrote'} ${what} on ${localDay(Date.parse(time))}, in ${shortIdOf(sessionId)}. ${basis}`;
  return { origins, verdict, chance: CHANCES[confidence] };
}

function basisOf({ writing, isSameFile, blame }: Attribution): string {
  const text = `${writing.isCommand ? 'A command of its' : 'Its edit'} put this text in ${isSameFile ? 'this file' : 'another file, with the lines around it'}`;
  if (!blame) return `${text}; git could not confirm when.`;
  return blame.commit ? `${text}, before commit ${blame.commit.slice(0, 8)}.` : `${text}, and it is not committed yet.`;
}

function whyUnknown(corpus: Corpus, { blames }: Target, sampled: number[]): string {
  const earliestMs = corpus.sessions.reduce((earliest, { info }) => Math.min(earliest, info.startedAtMs), Infinity);
  const isOlder =
    corpus.sessions.length > 0 && sampled.every((line) => (blames.get(line)?.committedAtMs ?? Infinity) < earliestMs);
  return isOlder
    ? 'it is older than anything in memory'
    : 'no edit in memory added it, so a person did, or a session that memory lacks';
}
