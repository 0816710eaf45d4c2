// Questions against turns held in memory: the real index, ranking and tokenizer, by keywords alone.
import { countTokens as count } from 'gpt-tokenizer/encoding/o200k_base';
import { parseConfig } from '../../extension/core/config';
import { Corpus } from '../../extension/core/indexing/corpus';
import { buildIndex } from '../../extension/core/indexing/buildIndex';
import { vectorTableOf } from '../../extension/core/indexing/vectors';
import { readIntent } from '../../extension/core/ranking/intent';
import { answerQuestion } from '../../extension/core/answers/answerQuestion';
import type { Request } from '../../extension/core/answers/rankedAnswer';
import type { SessionFacts, Turn } from '../../extension/core/sessions/session';

export const NOW = Date.parse('2026-06-17T12:00:00Z');
export const countTokens = (text: string) => count(text, { disallowedSpecial: new Set() });

type Sketch = Partial<SessionFacts> & { at?: string; turns: (string | Partial<Turn>)[] };

/** A string is a prompt or a reply, in turn. Keys are `<session>.<position>`. */
export function corpusOf(...sketches: Sketch[]) {
  const parts = sketches.map(({ at = '2026-03-02T10:00:00Z', turns, ...facts }, number) => {
    const { id = `s${number}` } = facts;
    const complete = turns.map((turn, position): Turn => ({
      key: `${id}.${position}`,
      kind: position % 2 === 0 ? 'prompt' : 'reply',
      timeMs: Date.parse(at) + position * 1000,
      text: '',
      ...(typeof turn === 'string' ? { text: turn } : turn),
    }));
    return { source: 'claude-code', ...facts, id, part: 0, turns: complete };
  });
  const turns = parts.flatMap((part) => part.turns);
  const segment = { index: buildIndex(parts), vectors: vectorTableOf([]), turnAt: (row: number) => turns[row] };
  return new Corpus([{ project: '/projects/shop', segment }]);
}

export async function ask(
  corpus: Corpus,
  query: string,
  { settings = {}, also = [], ...request }: Partial<Request> & { settings?: object; also?: string[] } = {},
) {
  const intent = await readIntent(query, NOW);
  return answerQuestion(corpus, {
    ...{
      mode: 'search',
      budget: 2000,
      isSized: false,
      filter: {},
      pinned: [],
      excluded: [],
      chainIndex: 0,
      countTokens,
    },
    config: parseConfig(settings, 'the test'),
    intent,
    wordings: [intent.subject, ...also].map((text) => ({ text })),
    ...request,
  });
}
