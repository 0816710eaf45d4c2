import type { ServerResponse } from 'node:http';
import { enveloped } from '../../core/envelope';
import type { Engine } from '../../engine/engine';
import { runOperation } from '../../engine/operations/runOperation';
import type { Caller } from '../../engine/scope/caller';
import { viewFor } from '../../engine/gate/outgoing';

const LATEST_SESSIONS = 20;
/** Another process may be the one that writes, so the store is looked at, which costs a few `stat` calls. */
const CHECK_MS = 500;
/** A client this far behind has stopped reading. */
const MAX_BUFFERED_BYTES = 1_000_000;

/** Server-Sent Events: a `snapshot`, an `update` of the same shape whenever that changes, `heartbeat`s and `error`s. */
export function streamEvents(engine: Engine, caller: Caller, response: ServerResponse, heartbeatMs: number): void {
  response.writeHead(200, { 'Content-Type': 'text/event-stream', 'Cache-Control': 'no-store' });
  const send = (event: string, data: string): void => {
    if (response.writableLength > MAX_BUFFERED_BYTES) response.destroy();
    else if (!response.destroyed) response.write(`event: ${event}\ndata: ${data}\n\n`);
  };

  let seenMemory: object | undefined;
  let lastState: string | undefined;
  let lastError: string | undefined;
  const fail = (envelope: unknown): void => {
    const error = JSON.stringify(envelope);
    if (error !== lastError) send('error', (lastError = error));
  };
  const check = async (): Promise<void> => {
    const admitted = await enveloped(async () => ({ ok: true, data: await viewFor(engine, caller) }));
    if (!admitted.ok) return (seenMemory = void fail(admitted));
    const memory = await admitted.data.read((inventory) => inventory).catch(() => ({}));
    if (memory === seenMemory) return;
    seenMemory = memory;
    const scope = { allProjects: true };
    const stats = await runOperation(engine, 'stats', {}, caller);
    const sessions = await runOperation(engine, 'sessions', { ...scope, limit: LATEST_SESSIONS }, caller);
    const notes = await runOperation(engine, 'notes', scope, caller);
    if (!stats.ok || !sessions.ok || !notes.ok) return fail([stats, sessions, notes].find(({ ok }) => !ok));
    lastError = undefined;
    const state = JSON.stringify({
      ok: true,
      data: { stats: stats.data, sessions: sessions.data.sessions, notes: notes.data.notes.length },
    });
    if (state !== lastState) send(lastState === undefined ? 'snapshot' : 'update', state);
    lastState = state;
  };

  void check();
  const timers = [
    setInterval(() => void check(), CHECK_MS),
    setInterval(
      () => send('heartbeat', JSON.stringify({ ok: true, data: { time: new Date().toISOString() } })),
      heartbeatMs,
    ),
  ];
  const unsubscribe = engine.subscribe((event) => {
    if (event.type === 'indexing-failed') send('error', JSON.stringify({ ok: false, error: event.error }));
  });
  response.once('close', () => {
    timers.forEach(clearInterval);
    unsubscribe();
  });
}
