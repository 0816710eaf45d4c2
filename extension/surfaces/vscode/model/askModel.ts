import * as vscode from 'vscode';
import { RetraceError } from '../../../core/envelope';

interface Asking {
  prompt: string;
  /** VS Code shows it when it asks for consent. */
  justification: string;
  patienceMs: number;
  token: vscode.CancellationToken;
}

/** The model's whole reply. It throws if the model fails or is slow, or the user cancels. */
export async function askModel(model: vscode.LanguageModelChat, asking: Asking): Promise<string> {
  const { patienceMs, token } = asking;
  const source = new vscode.CancellationTokenSource();
  // A provider need not heed a cancellation.
  const givenUp = new Promise<never>((_, reject) =>
    source.token.onCancellationRequested(() =>
      reject(
        token.isCancellationRequested
          ? new RetraceError('cancelled', 'Cancelled.')
          : new RetraceError('timeout', `${model.name} took too long. Try again.`),
      ),
    ),
  );
  const subscription = token.onCancellationRequested(() => source.cancel());
  const timer = setTimeout(() => source.cancel(), patienceMs);
  try {
    return await Promise.race([givenUp, textFrom(model, { ...asking, token: source.token })]);
  } finally {
    clearTimeout(timer);
    subscription.dispose();
    source.dispose();
  }
}

async function textFrom(model: vscode.LanguageModelChat, { prompt, justification, token }: Asking): Promise<string> {
  const response = await model.sendRequest([vscode.LanguageModelChatMessage.User(prompt)], { justification }, token);
  let text = '';
  for await (const piece of response.text) text += piece;
  return text;
}
