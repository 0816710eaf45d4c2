import * as vscode from 'vscode';
import { failureOf, RetraceError } from '../../../core/envelope';
import type { Memories } from '../memory/memories';
import { OPEN_CHAT } from '../display/delivery';
import { confirm } from '../display/notifications';
import { isIncognito } from '../settings/incognito';
import { ConfinedMemory } from '../memory/confinedMemory';
import type { ContributedTool } from './languageModelTools';
import { answerQuestion } from './question';
import { COPY_COMMAND, MORE_COMMAND, Reply } from './reply';
import type { Exchange } from './room';
import { SLASH_COMMANDS } from './slashCommands';

const PARTICIPANT_ID = 'retrace.chat';
const INCOGNITO = 'Incognito is on, so Retrace answers nothing here and remembers nothing.';
const HELP =
  'Ask about your past sessions with coding agents, such as “why did we drop the cache?”. /recall, /search, /predict, /why, /more, /brief, /errors and /remember answer without a model.';
const FOLLOW_UPS = {
  recall: 'Show how it was worked out',
  predict: 'What came next?',
  search: 'Show the best passages',
  brief: 'Brief me on this',
};
const MOST_FOLLOW_UPS = 3;

export function registerParticipant(
  extensionUri: vscode.Uri,
  memories: Memories,
  tools: ContributedTool[],
): vscode.Disposable {
  const participant = vscode.chat.createChatParticipant(PARTICIPANT_ID, async (request, chat, stream, token) => {
    const reply = new Reply(stream);
    const { command } = request;
    const prompt = request.prompt.trim();
    try {
      if (isIncognito(memories.own)) throw new RetraceError('incognito', INCOGNITO);
      if (!command && !prompt) throw new RetraceError('empty-query', HELP);
      const memory = await ConfinedMemory.open(memories.current, token);
      const turn = { request, prompt, exchanges: exchangesIn(chat), memory, reply, token };
      const answer = await (command ? SLASH_COMMANDS[command](turn) : answerQuestion(turn, tools));
      const exchange: Exchange = { ...answer, prompt, command };
      return token.isCancellationRequested ? {} : { metadata: { exchange } };
    } catch (error) {
      if (token.isCancellationRequested) return {};
      const { code, message } = failureOf(error);
      reply.say(message);
      if (code === 'incognito' && isIncognito(memories.own))
        stream.button({ title: 'Turn Incognito Off', command: 'retrace.toggleIncognito' });
      return {};
    }
  });
  participant.iconPath = vscode.Uri.joinPath(extensionUri, 'media', 'icon.png');
  participant.followupProvider = {
    provideFollowups: (result): vscode.ChatFollowup[] => followUpsOf(exchangeOf(result)),
  };
  return vscode.Disposable.from(
    participant,
    vscode.commands.registerCommand(MORE_COMMAND, (query: string) =>
      vscode.commands.executeCommand(OPEN_CHAT, { query: `@retrace /more ${query}` }),
    ),
    vscode.commands.registerCommand(COPY_COMMAND, async (text: string) => {
      await vscode.env.clipboard.writeText(text);
      confirm('copied the context');
    }),
  );
}

function exchangesIn({ history }: vscode.ChatContext): Exchange[] {
  return history.flatMap((turn) => (turn instanceof vscode.ChatResponseTurn && exchangeOf(turn.result)) || []);
}

function exchangeOf({ metadata }: vscode.ChatResult): Exchange | undefined {
  return metadata?.exchange as Exchange | undefined;
}

function followUpsOf(exchange?: Exchange): vscode.ChatFollowup[] {
  if (!exchange) return [];
  if (!exchange.query) return [{ label: 'What is still open?', command: '', prompt: 'What was left unfinished?' }];
  return Object.entries(FOLLOW_UPS)
    .filter(([command]) => command !== exchange.command)
    .slice(0, MOST_FOLLOW_UPS)
    .map(([command, label]) => ({ label, command, prompt: exchange.query }));
}
