import * as z from 'zod';
import type { Corpus } from '../../core/indexing/corpus';
import { isoTime } from '../../core/time/dates';
import { passesChunk } from '../../core/ranking/allowed';
import { shorten } from '../../core/text/shorten';
import type { Topic } from '../../core/topics/topicMap';
import { askInScope } from '../questions/askInScope';
import { PROJECT_SCOPE } from '../scope/scope';
import { topicMapOf } from '../topics';
import { defineOperation } from './operation';

const SHOWN_PASSAGES = 5;
const PREVIEW_CHARS = 160;

export interface TopicEntry {
  label: string;
  project: string;
  chunks: number;
  sessions: number;
  lastActiveAt: string;
  /** The latest few. */
  passages: { id: string; sessionId: string; time: string; preview: string }[];
}

export const topics = defineOperation({
  description: 'List the subjects that the conversations cluster into, the largest first.',
  input: z.strictObject({ ...PROJECT_SCOPE, limit: z.int().min(1).default(50).describe('The most topics to list.') }),
  run: (engine, input, caller) =>
    askInScope(
      engine,
      input,
      caller,
      ({ store, corpus, projects, filter }): { topics: TopicEntry[]; warnings: string[] } => {
        const found = topicMapOf(store, corpus, projects).topics.filter(
          ({ chunks }) => chunks.length > 0 && chunks.every((chunk) => passesChunk(corpus, chunk, filter)),
        );
        const largest = found.sort((a, b) => b.chunks.length - a.chunks.length).slice(0, input.limit);
        const warnings =
          found.length > 0 ? [] : ['No topics yet. They appear once indexing is done and there is enough history.'];
        return { topics: largest.map((topic) => entryOf(corpus, topic)), warnings };
      },
    ),
});

function entryOf(corpus: Corpus, topic: Topic): TopicEntry {
  const latest = topic.chunks.toSorted((a, b) => corpus.timeMs[b] - corpus.timeMs[a]).slice(0, SHOWN_PASSAGES);
  return {
    label: topic.label,
    project: topic.project,
    chunks: topic.chunks.length,
    sessions: new Set(topic.chunks.map((chunk) => corpus.sessionOf(chunk))).size,
    lastActiveAt: isoTime(corpus.timeMs[latest[0]]),
    passages: latest.map((chunk) => {
      const { id, session, turn, text } = corpus.passageOf(chunk);
      return { id, sessionId: session.id, time: isoTime(turn.timeMs), preview: shorten(text, PREVIEW_CHARS) };
    }),
  };
}
