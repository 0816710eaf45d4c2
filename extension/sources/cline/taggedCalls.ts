import type { JsonObject } from '../../core/json';
import { TOOL_NAMES } from './tools';

const OPENING = new RegExp(`<(${TOOL_NAMES.join('|')})>(?=\\s*<)`, 'g');
const PARAMETER = /<([a-z_]{1,30})>/g;
/** These can hold any tag, their own included. */
const FREE_TEXT = /^(?:content|diff|args|result|response|context)$/;

/** A model without tool calls of its own writes them into its text as tags. The pieces are in order. */
export function proseAndCallsIn(text: string): (string | { name: string; input: JsonObject })[] {
  const pieces: ReturnType<typeof proseAndCallsIn> = [];
  let from = 0;
  for (const { index, 0: opening, 1: name } of text.matchAll(OPENING)) {
    if (index < from) continue;
    const close = text.indexOf(`</${name}>`, index);
    if (close < 0) break;
    pieces.push(text.slice(from, index), { name, input: parametersIn(text.slice(index + opening.length, close)) });
    from = close + opening.length + 1;
  }
  return [...pieces, text.slice(from)];
}

function parametersIn(body: string): JsonObject {
  const parameters = new Map<string, string>();
  let from = 0;
  for (const { index, 0: opening, 1: name } of body.matchAll(PARAMETER)) {
    if (index < from) continue;
    const close = FREE_TEXT.test(name) ? body.lastIndexOf(`</${name}>`) : body.indexOf(`</${name}>`, index);
    if (close < index) break;
    parameters.set(name, body.slice(index + opening.length, close).replace(/^\r?\n|\r?\n$/g, ''));
    from = close;
  }
  return Object.fromEntries(parameters);
}
