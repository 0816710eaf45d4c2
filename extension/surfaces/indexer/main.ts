// The process that indexes for a long-lived engine, bundled as dist/indexer.js.
import { constants, setPriority } from 'node:os';
import { embedPending } from '../../engine/background/embedPending';
import type { IndexerFunctions } from '../../engine/background/indexerProtocol';
import { readNew } from '../../engine/ingest/readNew';
import { ParentLink } from '../../engine/processes/parentLink';
import { syncNow } from '../../engine/sync/syncNow';

const parent = new ParentLink();
const { engine } = parent;

parent.offer<IndexerFunctions>({
  read: (callId, paths) =>
    parent.serve(callId, async (signal) => {
      const result = await readNew(engine, paths, signal);
      return { ok: true, data: { result, unreadFiles: [...engine.unreadFiles.values()] } };
    }),
  embed: (callId) =>
    parent.serve(callId, async (signal) => ({ ok: true, data: (await embedPending(engine, signal))?.message })),
  sync: (callId, request) =>
    parent.serve(callId, async (signal) => ({ ok: true, data: await syncNow(engine, request, signal) })),
});

try {
  setPriority(constants.priority.PRIORITY_BELOW_NORMAL);
} catch {
  // It already runs at a lower one.
}

// The channel closes however the owner ends. Writes are atomic and a dead process's locks are taken over.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// Ctrl+C reaches the whole process group, and it is the owner that decides what stops.
process.on('SIGINT', () => undefined);
