import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type * as z from 'zod';
import type { OperationName } from '../../engine/operations';

export type Schema = z.core.JSONSchema.JSONSchema;

export interface OperationFacts {
  description: string;
  input: Schema;
  /** The flags that confine the operation, and are not part of its input. */
  confining: string[];
  /** It may be put to an engine that is already running, and put again if that fails. */
  isQuestion: boolean;
}

export interface ListedTool {
  name: string;
  title?: string;
  description: string;
  inputSchema: object;
  annotations: { readOnlyHint: boolean; destructiveHint?: boolean; openWorldHint: boolean };
}

export interface Interface {
  operations: Record<OperationName, OperationFacts>;
  servers: Record<'mcp' | 'serve', Schema>;
  tools: ListedTool[];
  leanTools: ListedTool[];
}

export function readInterface(assetsDir: string): Interface {
  return JSON.parse(readFileSync(join(assetsDir, 'interface.json'), 'utf8')) as Interface;
}
