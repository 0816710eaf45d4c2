import type * as vscode from 'vscode';
import { chatModels } from '../chat/chatApis';
import { choose } from '../upkeep/choices';

const SAVED_KEY = 'chosenModel';
/** Copilot's name for whichever of its models suits small jobs. */
const SMALL_MODEL_ID = 'copilot-utility-small';

/** Newer editors tell the price of input. */
type Model = vscode.LanguageModelChat & { inputCost?: number };

/** Which of the editor's models Retrace asks, outside a chat. Models differ in price, so it never takes one at random. */
export class ModelChoice {
  constructor(private readonly memento: vscode.Memento) {}

  /** The saved choice, else the small model, else the only one. Undefined if the user must choose, or there is none. */
  async settled(): Promise<Model | undefined> {
    const models = await chatModels();
    const saved = this.memento.get<string>(SAVED_KEY);
    return (
      models.find((model) => keyOf(model) === saved) ??
      models.find(({ id }) => id === SMALL_MODEL_ID) ??
      (models.length === 1 ? models[0] : undefined)
    );
  }

  /** Saves the answer. Undefined if there is no model to choose. */
  async ask(): Promise<Model | undefined> {
    const models: Model[] = await chatModels();
    if (models.length === 0) return undefined;
    const choices = models
      .toSorted((a, b) => (a.inputCost ?? Number.MAX_VALUE) - (b.inputCost ?? Number.MAX_VALUE))
      .map((model) => ({
        label: model.name,
        description: `${model.vendor} · takes ${model.maxInputTokens.toLocaleString('en-US')} tokens`,
        value: model,
      }));
    const chosen = await choose('Choose a Model', 'A small one is enough. Its provider may bill each token.', choices);
    await this.memento.update(SAVED_KEY, keyOf(chosen));
    return chosen;
  }
}

function keyOf({ vendor, id }: Model): string {
  return `${vendor}/${id}`;
}
