import { asInteger, asObject, asString, type JsonObject } from '../../core/json';
import { editCall, toolCall, type CallResult, type TurnBody } from '../turns/calls';
import { addedLines } from '../turns/diff';
import { commandLine, shellCall } from './tools';
import { textBlocks } from '../turns/blocks';

/** Something that Codex did, as it recorded it and whatever the model was shown of it. */
export interface Action {
  /** That of the call, unless a script made it. */
  id: unknown;
  body: TurnBody;
  result: CallResult;
}

/** From an `item_completed` event, or from the event that older versions write in its place. */
export function actionOf(event: JsonObject, cwd: string | undefined): Action | undefined {
  const item = event.type === 'item_completed' ? asObject(event.item) : event;
  const id = item.id ?? item.call_id;
  const hasFailed = item.status === 'failed' || item.success === false;
  const outcome = item.status === 'declined' ? 'refused' : hasFailed ? 'failed' : 'ok';
  switch (item.type) {
    case 'CommandExecution':
    case 'exec_command_end': {
      const exitCode = outcome === 'refused' ? undefined : asInteger(item.exit_code);
      const text = asString(item.aggregated_output) ?? [item.stdout, item.stderr].filter(asString).join('\n');
      const body = shellCall(commandLine(item.command) ?? 'exec_command', cwd);
      return {
        id,
        body: { ...body, tool: 'exec_command' },
        result: { text, exitCode, outcome: exitCode ? 'failed' : outcome },
      };
    }
    case 'FileChange':
    case 'patch_apply_end': {
      const changes = Object.entries(asObject(item.changes)).map(([path, change]) => ({ path, ...asObject(change) }));
      const body = editCall(
        'Edit',
        changes.map(({ path }) => path),
        changes.map(diffOf),
        cwd,
      );
      return { id, body: { ...body, tool: 'apply_patch' }, result: { text: asString(item.stderr) ?? '', outcome } };
    }
    case 'McpToolCall':
    case 'mcp_tool_call_end': {
      const call = asObject(item.invocation ?? item);
      const tool = `mcp__${asString(call.server) ?? 'server'}__${asString(call.tool) ?? 'tool'}`;
      const { Ok: succeeded = item.result, Err: error = asObject(item.error).message } = asObject(item.result);
      const { content, isError } = asObject(succeeded);
      const text = asString(error) ?? textBlocks(content).join('\n');
      const body = { ...toolCall(tool, asObject(call.arguments)), tool };
      return { id, body, result: { text, outcome: isError === true || asString(error) ? 'failed' : outcome } };
    }
    default:
      return undefined;
  }
}

function diffOf({ type, unified_diff: diff, content }: JsonObject): string {
  return asString(diff)?.trimEnd() ?? (type === 'add' ? addedLines(asString(content) ?? '') : '');
}
