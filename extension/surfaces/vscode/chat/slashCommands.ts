import { resolve } from 'node:path';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { RetraceError } from '../../../core/envelope';
import { plural } from '../../../core/text/shorten';
import type { Mode } from '../explorer/protocol';
import { currentFolder } from '../memory/currentFolder';
import { selectedPlace, whyInputFor } from '../origins/place';
import { fenced, quoted } from './markdown';
import { measureRoom } from './room';
import type { Answer, ChatTurn } from './turn';

const MOST_ERRORS = 5;

/** Each answers from memory alone, with no call to a model. */
export const SLASH_COMMANDS: Record<string, (turn: ChatTurn) => Promise<Answer>> = {
  recall: (turn) => ask('recall', turn),
  search: (turn) => ask('search', turn),
  predict: (turn) => ask('predict', turn),
  why,
  more,
  brief,
  errors,
  remember,
};

async function ask(mode: Mode, { request, prompt: query, exchanges, memory, reply }: ChatTurn): Promise<Answer> {
  const { budget } = await measureRoom(memory, request.model, exchanges, query);
  const context = await memory.run(mode, { query, budget: mode === 'predict' ? budget >> 1 : budget, sized: true });
  reply.referTo(context);
  reply.showAnswer(context);
  reply.close(context, { view: 'recall', mode, query });
  return { query, said: context.text, moreBudget: context.moreBudget };
}

/** For the selection, or for a `FILE:LINE` that is typed. */
async function why({ prompt, memory, reply }: ChatTurn): Promise<Answer> {
  const place = /^\S.*:\d+(?:-\d+)?$/.test(prompt) ? prompt : selectedPlace();
  const story = await memory.run('why', whyInputFor(place, memory.kind));
  reply.referTo(story);
  if (story.text) reply.say(story.verdict);
  reply.showAnswer(story);
  reply.close(story, { view: 'recall', place: resolve(currentFolder()?.uri.fsPath ?? '', place) });
  return { query: '', said: story.text || story.verdict };
}

/** Asks an earlier question again with a larger budget, and shows all that it brings. */
async function more({ request, prompt, exchanges, memory, reply }: ChatTurn): Promise<Answer> {
  const asked = exchanges.filter(({ query }) => query && (!prompt || query === prompt));
  const { query = prompt, also, moreBudget } = asked.at(-1) ?? {};
  if (!query) throw new RetraceError('empty-query', 'Ask a question first, then /more.');
  const command = asked.findLast((exchange) => exchange.command !== 'more')?.command;
  const mode = command === 'search' || command === 'predict' ? command : 'recall';
  const { budget, ceiling } = await measureRoom(memory, request.model, exchanges, query);
  const context = await memory.run(mode, { query, also, budget: Math.min(moreBudget ?? budget, ceiling) });
  reply.unfold();
  reply.referTo(context);
  reply.showAnswer(context);
  reply.close(context, { view: 'recall', mode, query });
  return { query, also, said: context.text, moreBudget: context.moreBudget };
}

async function brief({ request, prompt: query, exchanges, memory, reply }: ChatTurn): Promise<Answer> {
  const { budget, usedTokens } = await measureRoom(memory, request.model, exchanges, query);
  const briefing = await memory.run('brief', {
    query: query || undefined,
    window: request.model.maxInputTokens || undefined,
    used: usedTokens,
    budget,
    preview: true,
  });
  reply.referTo(briefing);
  reply.showDocument(briefing.text);
  reply.close(briefing, { view: 'briefing' });
  return { query, said: briefing.text };
}

async function errors({ prompt: query, memory, reply }: ChatTurn): Promise<Answer> {
  const { patterns, warnings } = await memory.run('errors', { query: query || undefined });
  const shown = patterns.slice(0, MOST_ERRORS);
  for (const { error, solution, confidence, occurrences, sessionId } of shown) {
    reply.refer(sessionId, error);
    const record = `*Solved ${plural(occurrences, 'time')} · confidence ${confidence}*`;
    reply.stream.markdown(`${fenced(error)}\n\n${quoted(solution)}\n\n${record}\n\n`);
  }
  for (const warning of warnings) reply.say(warning);
  if (shown.length === 0) {
    reply.say(query ? 'No known error matches that. Try /recall.' : 'No solved error is in memory yet.');
    return { query, said: '' };
  }
  const text = betweenMarkers(shown.map(({ error, solution }) => `Error: ${error}\n${solution}`).join('\n\n'));
  reply.closeWith(text, `${shown.length} of ${plural(patterns.length, 'known error')}`, { view: 'facts' });
  return { query, said: text };
}

async function remember({ prompt: text, memory, reply }: ChatTurn): Promise<Answer> {
  if (!text) throw new RetraceError('invalid-input', 'Type what to remember after /remember.');
  await memory.run('addNote', { text });
  const said = 'Saved the note. Later briefings pass it on.';
  reply.say(said);
  reply.stream.button({ title: 'Show Notes', command: 'retrace.notes' });
  return { query: '', said };
}
