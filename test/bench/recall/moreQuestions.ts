// Our own model-labelled questions on the long set. The transcripts are not ours to copy, so a quote is given by the end
// of its turn's key, its length and the start of its SHA-256, with white space squeezed.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { bodyOf } from '../../../extension/core/sessions/session';
import type { Engine } from '../../../extension/engine/engine';
import { turnsOf } from '../../../extension/engine/inventory/lookup';
import { squeeze, type Question } from './scoring';

export async function moreQuestionsOn(engine: Engine): Promise<Question[]> {
  const turns = await engine.read((inventory, store) =>
    [...inventory.sessions.values()].flatMap((session) => turnsOf(inventory, store, session)),
  );
  const quoteOf = (reference: string) => {
    const [keyEnd, length, hash] = reference.split(' ');
    for (const turn of turns.filter(({ key }) => key.endsWith(keyEnd))) {
      const body = squeeze(bodyOf(turn));
      for (let start = 0; start < body.length; start++) {
        const quote = body.slice(start, start + Number(length));
        if (createHash('sha256').update(quote).digest('hex').startsWith(hash)) return quote;
      }
    }
    throw new Error(`No stored turn holds the quote ${reference}.`);
  };
  const lines = readFileSync('test/bench/recall/moreQuestions.jsonl', 'utf8').trim().split('\n');
  return lines.map((line) => {
    const { quotes = [], outdated, ...rest } = JSON.parse(line);
    return {
      ...rest,
      quotes: quotes.map((some: string[]) => some.map(quoteOf)),
      outdated: outdated && quoteOf(outdated),
    };
  });
}
