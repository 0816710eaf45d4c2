// Stands in for Copilot, so that Chat works without signing in: a model, and a default participant.
// The model writes what it is sent to ~/fake-model.jsonl, and a word in capitals in the question tells it what to do.
// ~/fake-script.json may list other models, and says how each session's request for facts is answered.
const { appendFileSync, existsSync, readFileSync } = require('node:fs');
const { homedir } = require('node:os');
const { join } = require('node:path');
const vscode = require('vscode');

const MODEL = {
  id: 'echo',
  name: 'Fake Echo',
  family: 'echo',
  version: '1',
  maxInputTokens: 100000,
  maxOutputTokens: 4000,
  capabilities: { toolCalling: true },
  isDefault: true,
  isUserSelectable: true,
};

const record = (entry) => appendFileSync(join(homedir(), 'fake-model.jsonl'), `${JSON.stringify(entry)}\n`);
const textOf = (part) => part.value ?? part.content?.map(textOf).join('') ?? `CALL ${part.name}`;

/** It knows that an "automaton" is a worker. It records these requests in ~/fake-rewording.txt. */
async function reword(question, prompt, progress) {
  appendFileSync(join(homedir(), 'fake-rewording.txt'), `${prompt}\n`);
  if (question.includes('FAIL')) throw new Error('You have used up your quota.');
  if (question.includes('SLOW')) await new Promise(() => undefined);
  const lines = question.includes('automaton')
    ? ['Here you are:', '1. duplicate reminder emails', '2. a race between the workers', '3. runReminders']
    : [question];
  progress.report(new vscode.LanguageModelTextPart(lines.join('\n')));
}

function script() {
  const file = join(homedir(), 'fake-script.json');
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : {};
}

/** It records these requests in ~/fake-learning.jsonl. */
async function learn(model, session, prompt, progress) {
  const entry = { model: model.id, session, tokens: Math.ceil(prompt.length / 4) };
  appendFileSync(join(homedir(), 'fake-learning.jsonl'), `${JSON.stringify(entry)}\n`);
  const reply = script().replies?.[session] ?? { facts: [] };
  const say = (text) => progress.report(new vscode.LanguageModelTextPart(text));
  if (reply === 'QUOTA') throw Object.assign(new Error('No more.'), { name: 'ChatQuotaExceeded' });
  if (reply === 'DENY') throw vscode.LanguageModelError.NoPermissions('Not allowed.');
  if (reply === 'HANG') await new Promise(() => undefined);
  if (reply !== 'BREAK') return say(typeof reply === 'string' ? reply : JSON.stringify(reply));
  say('{"facts": [');
  throw new Error('The connection was lost.');
}

async function respond(model, messages, { tools = [] }, progress, token) {
  const texts = messages.map(({ content }) => content.map(textOf).join(''));
  const toLearn = /^SESSION (\S+),/m.exec(texts[0])?.[1];
  if (toLearn) return learn(model, toLearn, texts[0], progress);
  const toReword = texts[0].split('\nTo reword: ')[1];
  if (toReword !== undefined) return reword(toReword, texts[0], progress);
  record({ texts, tools: tools.map(({ name }) => name) });
  const at = texts.findLastIndex((text) => text.includes('\nQuestion: '));
  const question = texts.at(at).split('\nQuestion: ').at(-1);
  const say = (text) => progress.report(new vscode.LanguageModelTextPart(text));
  const call = (name, input) => progress.report(new vscode.LanguageModelToolCallPart(crypto.randomUUID(), name, input));

  if (question.includes('FAIL')) throw new Error('You have used up your quota.');
  // It goes on calling even when it is offered no tool.
  if (question.includes('LOOP')) call('retrace_search', { query: 'integer cents' });
  if (question.includes('LOOP') && tools.length > 0) return;
  if (question.includes('NOTE') && at === texts.length - 1) return call('retrace_remember', { text: question });
  if (question.includes('HANG')) {
    say('Thinking it over ');
    await new Promise((resolve) => token.onCancellationRequested(resolve));
    return record({ isCancelled: true });
  }
  for (const piece of `MODEL says: ${question}`.match(/[^]{1,7}/g)) say(piece);
}

exports.activate = async (context) => {
  context.subscriptions.push(
    vscode.lm.registerLanguageModelChatProvider('fake', {
      provideLanguageModelChatInformation: () => (script().models ?? [{}]).map((model) => ({ ...MODEL, ...model })),
      provideLanguageModelChatResponse: respond,
      provideTokenCount: async (_model, text) => Math.ceil(JSON.stringify(text).length / 4),
    }),
    vscode.chat.createChatParticipant('fake.default', async (request, _chat, stream, token) => {
      // As agent mode would, it runs each tool that the prompt refers to.
      for (const { name } of request.toolReferences) {
        const options = { input: { query: request.prompt }, toolInvocationToken: request.toolInvocationToken };
        record({ tool: name, result: textOf(await vscode.lm.invokeTool(name, options, token)) });
      }
      const offered = [...request.tools.keys()].filter((tool) => (tool.name ?? tool).startsWith('retrace_'));
      stream.markdown(`DEFAULT got: ${request.prompt} (${offered.length} Retrace tools)`);
    }),
  );
  // Makes the workbench ask for the models now.
  await vscode.lm.selectChatModels({ vendor: 'fake' });
};
