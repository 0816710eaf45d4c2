import type { Engine } from '../../engine/engine';
import { runOperation } from '../../engine/operations/runOperation';
import { formatIngest } from './formatUpkeep';
import type { Output } from './output';

export function interruption(): AbortController {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
  return controller;
}

/** The result is that of the first read. Vectors and later turns follow, with remarks on standard error. */
export async function watchUntilInterrupted(
  engine: Engine,
  input: Record<string, unknown>,
  output: Output,
): Promise<void> {
  const caller = { cwd: process.cwd(), signal: interruption().signal };
  const first = await runOperation(engine, 'ingest', { ...input, embed: false }, caller);
  output.result(first, formatIngest);
  if (!first.ok) return;

  output.remark({ note: 'Watching for new turns. Press Ctrl+C to stop.' });
  engine.subscribe((event) => {
    if (event.type === 'log' && event.level === 'info') output.remark({ note: event.message });
    if (event.type === 'indexing-failed') output.remark({ warnings: [event.error.message] });
    if (event.type !== 'indexed') return;
    const { text, warnings } = formatIngest(event.result);
    output.remark({ note: event.result.chunks > 0 ? text : undefined, warnings });
  });
  await runOperation(engine, 'watch', input, caller);
}
