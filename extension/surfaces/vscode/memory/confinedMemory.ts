import type * as vscode from 'vscode';
import type { InputOf, OperationName, OutputOf } from '../../../engine/operations';
import type { ToolResult } from '../../../engine/tools/toolRunner';
import type { EngineClient } from '../child/engineClient';
import type { Origin, ToolRequest } from '../child/protocol';
import { currentFolder } from './currentFolder';
import type { Memory, MemoryKind } from './memory';
import { dataOf } from '../upkeep/requests';

/** The part of memory that one request may show to a model. Cancelling the request stops its work in the engine. */
export class ConfinedMemory {
  private constructor(
    private readonly client: EngineClient,
    private readonly origin: Origin,
    private readonly signal: AbortSignal,
  ) {}

  static async open(memory: Memory, token: vscode.CancellationToken): Promise<ConfinedMemory> {
    const origin = { folder: currentFolder()?.uri.fsPath, isSample: memory.kind === 'sample' };
    const controller = new AbortController();
    if (token.isCancellationRequested) controller.abort();
    token.onCancellationRequested(() => controller.abort());
    // The store's settings decide what a model may see, so they must be the user's latest.
    await memory.applySettings();
    return new ConfinedMemory(memory.client, origin, controller.signal);
  }

  get kind(): MemoryKind {
    return this.origin.isSample ? 'sample' : 'own';
  }

  /** A failure is thrown. */
  run<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
    return dataOf(this.client.run(name, input, { origin: this.origin, signal: this.signal }));
  }

  callTool(call: Omit<ToolRequest, 'origin'>): Promise<ToolResult> {
    return this.client.callTool({ ...call, origin: this.origin }, this.signal);
  }

  endRequest(requestId: string): void {
    this.client.endRequest(requestId);
  }

  async usualBudget(): Promise<number> {
    return (await dataOf(this.client.run('configure', {}))).config.budget;
  }
}
