import { once } from 'node:events';
import type { Envelope } from '../../core/envelope';
import type { IngestResult } from '../../engine/events';
import type { Engines } from './engines';
import { formatIngest } from './formatUpkeep';
import type { Output } from './output';

export function interruption(): AbortController {
  const controller = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => controller.abort());
  return controller;
}

export async function abortOf(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}

/** The result is that of the first read. Vectors and later turns follow, with remarks on standard error. */
export async function watchUntilInterrupted(
  { own }: Engines,
  input: Record<string, unknown>,
  output: Output,
): Promise<void> {
  const interrupted = abortOf(interruption().signal).then(() => own.close());
  const first = await own.service.run({
    name: 'ingest',
    input: { ...input, embed: false },
    cwd: process.cwd(),
    scope: {},
  });
  output.result(first as Envelope<IngestResult>, formatIngest);
  if (!first.ok) return;

  output.remark({ note: 'Watching for new turns. Press Ctrl+C to stop.' });
  own.engine.subscribe((event) => {
    if (event.type === 'log' && event.level === 'info') output.remark({ note: event.message });
    if ('error' in event) output.remark({ warnings: [event.error.message] });
    if (event.type !== 'indexed') return;
    const { text, warnings } = formatIngest(event.result);
    output.remark({ note: event.result.chunks > 0 ? text : undefined, warnings });
  });
  own.watch(input);
  await interrupted;
}
