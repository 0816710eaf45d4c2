import { readFileSync } from 'node:fs';
import { connect, type Socket } from 'node:net';
import { createBirpc, type BirpcReturn } from 'birpc';
import { parseJson } from '../../core/json';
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

  private constructor(private readonly socket: Socket) {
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

  /** Undefined if there is none, or it is dead, stuck or an impostor. */
  static async find({ addressFile }: MeetingPlace): Promise<SharedEngine | undefined> {
    try {
      const { socket: path, callerWord, engineWord } = JSON.parse(readFileSync(addressFile, 'utf8')) as Address;
      // Any other kind of address would be a connection to somewhere else.
      if (!/^(?:\/|\\\\\.\\pipe\\)/.test(path)) return undefined;
      const shared = new SharedEngine(connect({ path }));
      return (await shared.greet(callerWord, engineWord)) ? shared : void shared.close();
    } catch {
      return undefined;
    }
  }

  get isOpen(): boolean {
    return !this.socket.destroyed;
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
