import * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import { toolFailure } from '../child/engineClient';
import { LinkFilter } from './markdown';
import { asksFirst, TOOL_PREFIX, type ContributedTool } from './languageModelTools';
import { countTokens } from './room';
import type { ChatTurn } from './turn';

const MAX_STEPS = 5;
const ANSWER_NOW = 'No more tool calls are possible. Answer now with what you have.';
const JUSTIFICATION = 'Retrace sends your question and the passages that it recalled, so that the model can answer.';

const Message = vscode.LanguageModelChatMessage;

interface Step {
  text: string;
  results: { call: vscode.LanguageModelToolCallPart; text: string }[];
}

/** Streams the model's answer, and runs the tools that it calls on the way under one budget tracker. */
export class ToolLoop {
  calls = 0;
  toolTokens = 0;
  private readonly id = crypto.randomUUID();

  constructor(
    private readonly turn: ChatTurn,
    private readonly tools: ContributedTool[],
    private readonly usedTokens: number,
  ) {}

  /** Resolves with the answer, which is empty if there was none. A model's failure is thrown. */
  async run(opening: vscode.LanguageModelChatMessage[]): Promise<string> {
    const steps: Step[] = [];
    try {
      while (!this.turn.token.isCancellationRequested) {
        const mayCall = this.tools.length > 0 && steps.length < MAX_STEPS;
        const messages = [...opening, ...(mayCall ? steps.flatMap(asToolMessages) : asPlainMessages(steps))];
        const { text, calls } = await this.ask(messages, mayCall);
        if (!mayCall || calls.length === 0) return text;
        const results: Step['results'] = [];
        for (const call of calls) results.push({ call, text: await this.call(call) });
        steps.push({ text, results });
      }
      return '';
    } finally {
      this.turn.memory.endRequest(this.id);
    }
  }

  private async ask(
    messages: vscode.LanguageModelChatMessage[],
    mayCall: boolean,
  ): Promise<{ text: string; calls: vscode.LanguageModelToolCallPart[] }> {
    const { request, reply, token } = this.turn;
    const tools = this.tools.map(({ name, modelDescription: description, inputSchema }) => ({
      name,
      description,
      inputSchema,
    }));
    const options = { justification: JUSTIFICATION, tools: mayCall ? tools : undefined };
    const response = await request.model.sendRequest(messages, options, token);
    const filter = new LinkFilter((markdown) => reply.stream.markdown(markdown));
    const calls: vscode.LanguageModelToolCallPart[] = [];
    let text = '';
    try {
      for await (const part of response.stream) {
        if (token.isCancellationRequested) return { text, calls: [] };
        if (part instanceof vscode.LanguageModelToolCallPart) calls.push(part);
        if (!(part instanceof vscode.LanguageModelTextPart)) continue;
        text += part.value;
        filter.push(part.value);
      }
    } finally {
      if (text && !token.isCancellationRequested) filter.end();
    }
    return { text: text.trim(), calls };
  }

  private async call({ name, input }: vscode.LanguageModelToolCallPart): Promise<string> {
    const tool = this.tools.find((known) => known.name === name);
    const text = tool ? await this.invoke(tool, input) : this.refuse(name);
    this.calls++;
    this.toolTokens += await countTokens(this.turn.request.model, text);
    return text;
  }

  private async invoke(tool: ContributedTool, input: object): Promise<string> {
    const { request, memory, reply } = this.turn;
    if (asksFirst(tool)) return this.invokeThroughEditor(tool, input);
    reply.stream.progress(`${tool.displayName}…`);
    const { text, context } = await memory.callTool({
      tool: tool.name.slice(TOOL_PREFIX.length),
      input,
      request: { id: this.id, windowTokens: request.model.maxInputTokens, usedTokens: this.usedTokens },
    });
    if (context) reply.referTo(context);
    return text;
  }

  /** Only the editor can ask the user inside the chat. */
  private async invokeThroughEditor({ name }: ContributedTool, input: object): Promise<string> {
    const { request, token } = this.turn;
    try {
      const options = { input, toolInvocationToken: request.toolInvocationToken };
      const { content } = await vscode.lm.invokeTool(name, options, token);
      return content.map((part) => (part instanceof vscode.LanguageModelTextPart ? part.value : '')).join('');
    } catch (error) {
      return toolFailure({ code: 'cancelled', message: `It was not done (${messageOf(error)}). Tell the user.` }).text;
    }
  }

  private refuse(name: string): string {
    const known = this.tools.map((tool) => tool.name).join(', ');
    return toolFailure({ code: 'unknown-operation', message: `No tool named ${name}. Known: ${known}.` }).text;
  }
}

function asToolMessages({ text, results }: Step): vscode.LanguageModelChatMessage[] {
  const said = text ? [new vscode.LanguageModelTextPart(text)] : [];
  const parts = results.map(
    (result) =>
      new vscode.LanguageModelToolResultPart(result.call.callId, [new vscode.LanguageModelTextPart(result.text)]),
  );
  return [Message.Assistant([...said, ...results.map(({ call }) => call)]), Message.User(parts)];
}

/** The stable API cannot forbid calls to a tool that is offered, and some providers refuse results of one that is not. */
function asPlainMessages(steps: Step[]): vscode.LanguageModelChatMessage[] {
  const results = steps.flatMap((step) => step.results.map(({ call, text }) => `${call.name} returned:\n${text}`));
  return results.length > 0 ? [Message.User([...results, ANSWER_NOW].join('\n\n'))] : [];
}
