import { asArray, asObject, asObjects, asString, parseJson, type JsonObject } from '../../core/json';

/** A tool call as the model made it, from a finished request's metadata. The response parts only show it. */
export interface ModelCall {
  id: string;
  name: string;
  input: JsonObject;
  /** The stored result, for `resultText`. */
  result: unknown;
}

/** The model's names for the tools that response parts call something else. */
const MODEL_NAMES = new Map([
  ['copilot_findTextInFiles', 'grep_search'],
  ['copilot_findFiles', 'file_search'],
  ['copilot_searchCodebase', 'semantic_search'],
  ['copilot_listDirectory', 'list_dir'],
  ['copilot_replaceString', 'replace_string_in_file'],
  ['copilot_multiReplaceString', 'multi_replace_string_in_file'],
  ['copilot_insertEdit', 'insert_edit_into_file'],
  ['copilot_editNotebook', 'edit_notebook_file'],
  ['copilot_fetchWebPage', 'fetch_webpage'],
]);

/** How far ahead to look for the call that a part shows, which keeps pairing linear. */
const LOOKAHEAD_CALLS = 8;

export function modelNameOf(toolId: string): string {
  if (!/^(copilot|vscode)_/.test(toolId)) return toolId;
  const snakeCase = toolId.replace(/^[a-z]+_/, '').replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  return MODEL_NAMES.get(toolId) ?? snakeCase;
}

/** Pairs response parts with calls. Their ids need not match, so tool name and order decide the rest. */
export class ModelCalls {
  readonly unclaimed = new Set<ModelCall>();
  private readonly byId = new Map<string, ModelCall>();
  private readonly byName = new Map<string, Set<ModelCall>>();

  constructor(metadata: JsonObject) {
    const results = asObject(metadata.toolCallResults);
    const stored = asObjects(metadata.toolCallRounds).flatMap((round) => asObjects(round.toolCalls));
    stored.forEach(({ id: storedId, name, arguments: input }, index) => {
      const id = asString(storedId) ?? `call-${index}`;
      const call: ModelCall = {
        id,
        name: asString(name) ?? 'tool',
        input: asObject(typeof input === 'string' ? parseJson(input) : input),
        result: Object.hasOwn(results, id) ? results[id] : undefined,
      };
      this.unclaimed.add(call);
      this.byId.set(id.split('__vscode-', 1)[0], call);
      const modelName = modelNameOf(call.name);
      this.byName.set(modelName, (this.byName.get(modelName) ?? new Set<ModelCall>()).add(call));
    });
  }

  /** `subject` is the command or file that the part shows: a call that was invalid has no part, and must be passed. */
  claim(partId: string | undefined, name: string, subject: string | undefined): ModelCall | undefined {
    const sameId = this.byId.get(partId?.split('__vscode-', 1)[0] ?? '');
    const call = sameId && this.unclaimed.has(sameId) ? sameId : this.next(name, subject);
    if (!call) return undefined;
    this.unclaimed.delete(call);
    this.byName.get(modelNameOf(call.name))?.delete(call);
    return call;
  }

  private next(name: string, subject: string | undefined): ModelCall | undefined {
    const ahead: ModelCall[] = [];
    for (const call of this.byName.get(name) ?? []) if (ahead.push(call) === LOOKAHEAD_CALLS) break;
    return ahead.find(({ input }) => subject && (input.command ?? input.filePath) === subject) ?? ahead.at(0);
  }
}

/** A result's values are strings, or trees of prompt elements whose leaves hold the text. */
export function resultText(result: unknown): string {
  return asObjects(asObject(result).content)
    .map(({ value }) => (typeof value === 'string' ? value : treeText(asObject(value).node ?? value)))
    .filter(Boolean)
    .join('\n');
}

function treeText(root: unknown): string {
  const pieces: string[] = [];
  const stack = [root];
  let startsLine = false;
  while (stack.length > 0) {
    const node = asObject(stack.pop());
    const text = asString(node.text);
    startsLine ||= node.lineBreakBefore === true || node.children !== undefined;
    if (text) {
      if (startsLine && pieces.at(-1)?.endsWith('\n') === false) pieces.push('\n');
      pieces.push(text);
      startsLine = false;
    }
    for (const child of asArray(node.children).toReversed()) stack.push(child);
  }
  return pieces.join('');
}
