import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmdirSync, rmSync } from 'node:fs';
import { createServer, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createBirpc } from 'birpc';
import { messageOf } from '../../core/envelope';
import { asObject, asString, parseJson } from '../../core/json';
import { readText, removeIfPossible, replaceFile } from '../../store/files';
import { isSameFolder } from '../../store/folderIdentity';
import { layoutOf } from '../../store/layout';
import { Lock } from '../../store/lock';
import type { Engine } from '../engine';
import { onLines } from './lines';
import { meetingPlaceOf } from './meetingPlace';
import type { Address, EngineService } from './protocol';
import { serviceOf } from './service';

const RETRY_MS = 1000;
const MAX_REQUEST_CHARS = 20e6;
/** A socket's path may have about a hundred bytes. */
const MAX_FOLDER_BYTES = 60;
const SOCKET = /\/retrace-\w{6}\/engine$/;

/** Answers other processes until the engine closes, once no other engine does. `held` is that job's lock. It never rejects. */
export async function shareEngine(engine: Engine, held?: Lock): Promise<void> {
  const place = meetingPlaceOf(engine.storeDir, engine.options.assetsDir);
  let lock = held;
  try {
    for (;;) {
      // A store of a newer format is refused, and one that does not exist yet is not made for this.
      (await engine.store()).catalog();
      lock ??= existsSync(layoutOf(engine.storeDir).locks) ? Lock.tryAcquire(place.lock) : undefined;
      if (lock) return await listen(engine, place.addressFile);
      await sleep(RETRY_MS, undefined, { signal: engine.closed, ref: false });
    }
  } catch (error) {
    if (!engine.closed.aborted)
      engine.emit({
        type: 'log',
        level: 'warn',
        message: `Other processes cannot ask this engine: ${messageOf(error)}`,
      });
  } finally {
    lock?.release();
  }
}

async function listen(engine: Engine, addressFile: string): Promise<void> {
  const { storeDir } = engine;
  const left = asObject(parseJson(readText(addressFile) ?? ''));
  // In a copy, it names the socket of the original's engine.
  if (isSameFolder(asString(left.storeDir) ?? '', storeDir)) removeSocket(asString(left.socket));
  const address: Address = { socket: newSocketPath(), storeDir, callerWord: randomUUID(), engineWord: randomUUID() };
  const callers = new Set<Socket>();
  const server = createServer((socket) => {
    callers.add(
      socket
        .unref()
        .on('error', () => undefined)
        .once('close', () => callers.delete(socket)),
    );
    serve(engine, socket, address);
  }).unref();
  const stop = (): void => {
    removeIfPossible(addressFile);
    server.close();
    for (const socket of callers) socket.destroy();
    removeSocket(address.socket);
  };
  try {
    await once(server.listen(address.socket), 'listening');
    engine.closed.throwIfAborted();
    replaceFile(addressFile, JSON.stringify(address), { durable: false });
    await once(engine.closed, 'abort');
  } finally {
    stop();
  }
}

function serve(engine: Engine, socket: Socket, { callerWord, engineWord }: Address): void {
  const gone = new AbortController();
  let receive: ((message: unknown) => void) | undefined;
  socket.once('close', () => gone.abort());
  onLines(socket, MAX_REQUEST_CHARS, (line) => {
    if (receive) return receive(asObject(parseJson(line)));
    if (line !== callerWord) return void socket.destroy();
    socket.write(`${engineWord}\n`);
    createBirpc<object, EngineService>(serviceOf(engine, gone.signal), {
      post: (message) => void socket.write(`${JSON.stringify(message)}\n`),
      on: (handler) => void (receive = handler),
    });
  });
}

/** In a new folder that only the user can enter. */
function newSocketPath(): string {
  if (process.platform === 'win32') return `\\\\.\\pipe\\retrace-${randomUUID()}`;
  return join(
    mkdtempSync(join(Buffer.byteLength(tmpdir()) > MAX_FOLDER_BYTES ? '/tmp' : tmpdir(), 'retrace-')),
    'engine',
  );
}

function removeSocket(path: string | undefined): void {
  if (!path || !SOCKET.test(path)) return;
  try {
    rmSync(path, { force: true });
    rmdirSync(dirname(path));
  } catch {
    // The system has cleared it already.
  }
}
