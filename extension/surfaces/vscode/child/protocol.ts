import type { Envelope } from '../../../core/envelope';
import type { OperationName } from '../../../engine/operations';
import type { ToolCall, ToolResult } from '../../../engine/tools/toolRunner';

/** Where a request comes from when its answer may reach a model. The engine confines it accordingly. */
export interface Origin {
  folder?: string;
  /** The sample is invented, so all of it may be seen. */
  isSample: boolean;
}

export interface Call {
  id: number;
  name: OperationName;
  input: unknown;
  origin?: Origin;
  isUntrusted?: boolean;
}

export interface ToolRequest extends Pick<ToolCall, 'tool' | 'input' | 'request' | 'asker' | 'isUntrusted'> {
  origin: Origin;
}

export interface ChildFunctions {
  run(call: Call): Promise<Envelope<unknown>>;
  callTool(call: ToolRequest & { id: number }): Promise<Envelope<ToolResult>>;
  endRequest(requestId: string): void;
}
