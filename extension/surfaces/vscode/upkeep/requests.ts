import * as vscode from 'vscode';
import { RetraceError, type Envelope } from '../../../core/envelope';
import type { Problem } from '../../../core/sessions/transcript';

/** VS Code hides notifications that come in a burst, so progress for quick requests could crowd out their result. */
const QUIET_MS = 800;

/** A failure is thrown, for the command's caller to show. */
export async function dataOf<Data>(request: Thenable<Envelope<Data>>): Promise<Data> {
  const reply = await request;
  if (!reply.ok) throw new RetraceError(reply.error.code, reply.error.message);
  return reply.data;
}

/** Runs a request. If it takes long, a notification shows that and can cancel it. */
export function withProgress<Data>(
  title: string,
  run: (signal: AbortSignal) => Promise<Envelope<Data>>,
): Promise<Data> {
  const controller = new AbortController();
  const request = run(controller.signal);
  const options = { location: vscode.ProgressLocation.Notification, title: `Retrace: ${title}`, cancellable: true };
  const timer = setTimeout(() => {
    void vscode.window.withProgress(options, (_bar, cancellation) => {
      cancellation.onCancellationRequested(() => controller.abort());
      return request;
    });
  }, QUIET_MS);
  return dataOf(request.finally(() => clearTimeout(timer)));
}

export function logProblems(log: vscode.LogOutputChannel, problems: Problem[]): void {
  for (const { file, message } of problems) log.warn(`${file}: ${message}`);
}
