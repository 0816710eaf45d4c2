import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { createBirpc, type BirpcReturn } from 'birpc';
import { parseJson } from '../../core/json';
import { isSameFolder } from '../../store/folderIdentity';
import { onLines } from './lines';
import type { MeetingPlace } from './meetingPlace';
import type { Address, EngineService } from './protocol';

const GREETING_MS = 400;
/** An engine that does not answer a ping for this long is stuck, or so busy that the caller is quicker alone. */
const PATIENCE_MS = 1500;

export type RemoteService = BirpcReturn<EngineService>;

/** A connection to the engine of a window or a server that runs on the same store. */
export class SharedEngine {
  readonly closed: Promise<void>;
  private readonly service: RemoteService;
  private receive: (message: unknown) => void = () => undefined;

  private constructor(
    private readonly socket: Socket,
    private readonly storeDir: string,
  ) {
    this.service = createBirpc<EngineService>(
      {},
      {
        post: (message) => void socket.write(`${JSON.stringify(message)}\n`),
        on: (receive) => void (this.receive = receive),
        timeout: -1,
      },
    );
    this.closed = new Promise((resolve) => socket.on('error', () => undefined).once('close', () => resolve()));
    void this.closed.then(() => this.service.$close());
  }

  /** Undefined if there is none, or it is dead, stuck, another store's or an impostor. */
  static async find(place: MeetingPlace): Promise<SharedEngine | undefined> {
    try {
      const address = JSON.parse(readFileSync(place.addressFile, 'utf8')) as Address;
      const { socket: path, storeDir, callerWord, engineWord } = address;
      if (!isSameFolder(storeDir, place.storeDir)) return undefined;
      // Any other kind of address would be a connection to somewhere else.
      if (!/^(?:\/|\\\\\.\\pipe\\)/.test(path)) return undefined;
      const shared = new SharedEngine(connect({ path }), storeDir);
      return (await shared.greet(callerWord, engineWord)) ? shared : void shared.close();
    } catch {
      return undefined;
    }
  }

  /** A link can come to lead to another store while the connection stands. */
  serves(storeDir: string): boolean {
    return !this.socket.destroyed && isSameFolder(this.storeDir, storeDir) === true;
  }

  /** Undefined if the engine ends or gets stuck before it answers. */
  async ask<Reply>(send: (service: RemoteService) => Promise<Reply>): Promise<{ reply: Reply } | undefined> {
    let isAlive = true;
    const heartbeat = setInterval(() => {
      if (!isAlive) return this.close();
      isAlive = false;
      this.service.ping().then(
        () => (isAlive = true),
        () => undefined,
      );
    }, PATIENCE_MS);
    try {
      return { reply: await send(this.service) };
    } catch {
      return undefined;
    } finally {
      clearInterval(heartbeat);
    }
  }

  close(): void {
    this.socket.destroy();
  }

  private greet(callerWord: string, engineWord: string): Promise<boolean> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, GREETING_MS, false);
      const settle = (isGenuine: boolean): void => {
        clearTimeout(timer);
        resolve(isGenuine);
      };
      let isGreeted = false;
      onLines(this.socket, Infinity, (line) => {
        if (isGreeted) this.receive(parseJson(line) ?? {});
        else settle((isGreeted = line === engineWord));
      });
      void this.closed.then(() => settle(false));
      this.socket.write(`${callerWord}\n`);
    });
  }
}
