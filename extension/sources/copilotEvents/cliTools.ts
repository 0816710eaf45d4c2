import { asInteger, asString } from '../../core/json';
import { toolTable } from '../turns/toolTable';
import type { ToolSet } from './toolSet';

const EXIT_NOTICE = /^<(?:exited|shellId: \S+ completed) with exit code (-?\d{1,10})>$/;

const describeByTable = toolTable({
  shell: 'bash powershell local_shell',
  read: 'view',
  glob: 'glob',
  write: 'create',
  edit: 'edit insert str_replace',
  patch: 'apply_patch',
  task: 'task',
  question: 'ask_user',
  statement: 'task_complete',
  bookkeeping: 'report_intent update_todo think',
});

export const CLI_TOOLS: ToolSet = {
  // Older versions have one tool for files, and name the action in its arguments.
  describeCall: (name, input, cwd) =>
    describeByTable(name === 'str_replace_editor' ? (asString(input.command) ?? name) : name, input, cwd),
  describeResult(text) {
    const lastLineAt = text.trimEnd().lastIndexOf('\n') + 1;
    const exitCode = asInteger(EXIT_NOTICE.exec(text.slice(lastLineAt).trim())?.[1]);
    if (exitCode === undefined) return { text, outcome: 'ok' };
    return { text: text.slice(0, lastLineAt), outcome: exitCode === 0 ? 'ok' : 'failed', exitCode };
  },
};
