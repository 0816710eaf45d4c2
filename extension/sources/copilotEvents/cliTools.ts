import { asInteger, asString } from '../../core/json';
import { commandCall, editCall, readCall, toolCall } from '../turns/calls';
import { addedLines, diffLines } from '../turns/diff';
import { patchCall } from '../turns/patchCall';
import type { ToolSet } from './toolSet';

const BOOKKEEPING = new Set(['report_intent', 'update_todo', 'think']);
const EXIT_NOTICE = /^<(?:exited|shellId: \S+ completed) with exit code (-?\d{1,10})>$/;

export const CLI_TOOLS: ToolSet = {
  describeCall(name, input, cwd) {
    if (BOOKKEEPING.has(name)) return undefined;
    const path = asString(input.path);
    const paths = path ? [path] : [];
    // Older versions have one tool for files, and name the action in its arguments.
    switch (name === 'str_replace_editor' ? input.command : name) {
      case 'bash':
      case 'powershell':
      case 'local_shell':
        return commandCall(asString(input.command) ?? name);
      case 'view':
        return readCall('Read', path, cwd);
      case 'glob':
        return readCall(`List ${asString(input.pattern) ?? '*'}`, undefined, cwd);
      case 'create':
        return editCall('Write', paths, [addedLines(asString(input.file_text) ?? '')], cwd);
      case 'edit':
      case 'insert':
      case 'str_replace':
        return editCall('Edit', paths, [diffLines(asString(input.old_str) ?? '', asString(input.new_str) ?? '')], cwd);
      case 'apply_patch':
        return patchCall(asString(input.input) ?? asString(input.patch) ?? '', cwd);
      case 'task':
        return { kind: 'task', text: (asString(input.prompt) ?? name).trim() };
      case 'ask_user':
        return { kind: 'reply', text: asString(input.question) ?? name };
      case 'task_complete':
        return { kind: 'reply', text: asString(input.summary) ?? name };
      default:
        return toolCall(name, input);
    }
  },
  describeResult(text) {
    const lastLineAt = text.trimEnd().lastIndexOf('\n') + 1;
    const exitCode = asInteger(EXIT_NOTICE.exec(text.slice(lastLineAt).trim())?.[1]);
    if (exitCode === undefined) return { text, outcome: 'ok' };
    return { text: text.slice(0, lastLineAt), outcome: exitCode === 0 ? 'ok' : 'failed', exitCode };
  },
};
