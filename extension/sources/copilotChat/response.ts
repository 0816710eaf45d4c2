import { asArray, asObject, asObjects, asString, type JsonObject } from '../../core/json';
import { ModelCalls, modelNameOf } from './modelCalls';
import { isBookkeeping, isEditTool, subjectOf, type Invocation } from './tools';
import { lastName, pathOfUri } from './uri';

/** A stretch of prose or one use of a tool. Its id stays the same while the response streams. */
type Step = { id: string; prose: string } | { id: string; invocation: Invocation };

const FENCE = /^`{3,}[\w+#-]*$/;

/** Those that are read, then the editor's own notices and controls. */
const KNOWN_PART =
  /^(?:markdown\w+|inlineReference|thinking|toolInvocationSerialized|textEditGroup)$|^(?:prepareTool|undoStop|codeblockUri|mcpServers|progress|confirmation|elicitation|warning|info|command|hook|notebookEdit|workspaceEdit|questionCarousel|extensions|pullRequest|multiDiff|treeData|clearToPrevious|disabled)/;

export function unknownPartsOf(request: JsonObject): JsonObject[] {
  return asObjects(request.response).filter(({ kind }) => typeof kind === 'string' && !KNOWN_PART.test(kind));
}

/** The steps of a request's response, in order. */
export function responseSteps(request: JsonObject): Step[] {
  const metadata = asObject(asObject(request.result).metadata);
  const builder = new StepBuilder(new ModelCalls(metadata));
  for (const part of Array.isArray(request.response) ? asArray(request.response) : [request.response]) {
    builder.accept(typeof part === 'string' ? { value: part } : asObject(part));
  }
  const steps = builder.finish();
  if (steps.some((step) => 'prose' in step)) return steps;
  // The rounds repeat the prose, so they count only where the parts lack it.
  const rounds = asObjects(metadata.toolCallRounds).flatMap(({ response }) => asString(response) ?? []);
  const prose = rounds.join('\n\n').trim();
  return prose ? [...steps, { id: 'reply', prose }] : steps;
}

class StepBuilder {
  private readonly steps: Step[] = [];
  private readonly idCounts = new Map<string, number>();
  private readonly editedPaths = new Set<string | undefined>();
  private prose = '';
  /** The editor wraps each edit in an empty code fence. */
  private isInEditFence = false;
  /** The edit call that the next `textEditGroup` belongs to. */
  private edit: Invocation | undefined;

  constructor(private readonly calls: ModelCalls) {}

  accept(part: JsonObject): void {
    switch (part.kind) {
      case undefined:
        this.prose += asString(part.value) ?? '';
        break;
      case 'markdownContent':
      case 'markdownVuln':
        this.prose += asString(asObject(part.content).value) ?? '';
        break;
      case 'inlineReference':
        this.prose += referenceName(part);
        break;
      case 'thinking':
        // Prose on either side of thinking comes from two calls to the model.
        if (asString(part.value) && this.prose) this.prose += '\n\n';
        break;
      case 'toolInvocationSerialized':
        this.acceptTool(part);
        break;
      case 'textEditGroup':
        this.acceptEditGroup(part);
    }
  }

  finish(): Step[] {
    this.endProse();
    for (const call of this.calls.unclaimed) {
      const name = modelNameOf(call.name);
      const isShown = isEditTool(name) && this.editedPaths.has(asString(call.input.filePath));
      if (!isShown && !isBookkeeping(name)) this.push(call.id, { name, part: {}, call, editGroups: [] });
    }
    return this.steps;
  }

  private acceptTool(part: JsonObject): void {
    const name = modelNameOf(asString(part.toolId) ?? 'tool');
    const id = asString(part.toolCallId);
    // A subagent's calls are not in this request's metadata.
    const call = part.subAgentInvocationId ? undefined : this.calls.claim(id, name, subjectOf(part));
    if (isBookkeeping(name)) {
      if (this.prose && !name.endsWith('_internal')) this.prose += '\n\n';
      return;
    }
    this.endProse();
    const invocation = { name, part, call, editGroups: [] };
    if (isEditTool(name)) this.edit = invocation;
    this.push(id ?? name, invocation);
  }

  private acceptEditGroup(group: JsonObject): void {
    this.isInEditFence = this.endProse() || this.isInEditFence;
    if (this.edit) {
      this.edit.editGroups.push(group);
      return;
    }
    const path = pathOfUri(group.uri);
    this.editedPaths.add(path);
    this.push('edit', { name: 'edit', part: {}, editGroups: [group] });
  }

  /** Returns whether the prose ended by opening a fence, which is dropped. */
  private endProse(): boolean {
    if (this.prose.trim() === '') return false;
    const lines = this.prose.trim().split('\n');
    this.prose = '';
    if (this.isInEditFence && FENCE.test(lines[0].trim())) lines.shift();
    this.isInEditFence = false;
    const fences = lines.filter((line) => line.trimStart().startsWith('```'));
    const opensFence = fences.length % 2 === 1 && FENCE.test(lines.at(-1)?.trim() ?? '');
    if (opensFence) lines.pop();
    else if (fences.length % 2 === 0) dropEmptyFence(lines);
    const prose = lines.join('\n').trim();
    if (prose) {
      const previous = this.steps.at(-1);
      this.steps.push({ id: previous ? `${previous.id}:reply` : 'reply', prose });
      this.edit = undefined;
    }
    return opensFence;
  }

  private push(id: string, invocation: Invocation): void {
    const count = (this.idCounts.get(id) ?? 0) + 1;
    this.idCounts.set(id, count);
    this.steps.push({ id: count === 1 ? id : `${id}:${count}`, invocation });
  }
}

/** Drops a code block with nothing in it from the end. */
function dropEmptyFence(lines: string[]): void {
  const opening = lines.findLastIndex((line, at) => at < lines.length - 1 && line.trim() !== '');
  if (opening >= 0 && FENCE.test(lines[opening].trim()) && FENCE.test(lines.at(-1)?.trim() ?? ''))
    lines.length = opening;
}

function referenceName(part: JsonObject): string {
  const reference = asObject(part.inlineReference);
  const path = pathOfUri(reference.uri ?? part.inlineReference);
  const name = asString(part.name) ?? asString(reference.name) ?? (path && lastName(path));
  return name ? `\`${name}\`` : '';
}
