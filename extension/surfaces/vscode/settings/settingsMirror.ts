import { mkdir, readFile, rename, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { failureOf, systemCodeOf, type Failure } from '../../../core/envelope';
import type { EngineClient } from '../child/engineClient';

/** Copies the editor's user-level settings into the store's config.json, which every Retrace process reads. */
export class SettingsMirror {
  private queue: Promise<Failure | undefined> = Promise.resolve(undefined);

  /**
   * @param recordFile Lists the keys last copied, so that a reset setting is unset while one that the user wrote in
   * config.json stays. It is a file because `globalState` is shared between remote machines, and stores are not.
   */
  constructor(
    private readonly client: EngineClient,
    private readonly recordFile: string,
    private readonly readSettings: () => Record<string, unknown>,
  ) {}

  /** Resolves with the reason if the store could not be brought up to date. */
  sync(): Promise<Failure | undefined> {
    this.queue = this.queue.then(() => this.copy()).catch(failureOf);
    return this.queue;
  }

  private async copy(): Promise<Failure | undefined> {
    const set = this.readSettings();
    const keys = Object.keys(set);
    const unset = (await this.readRecord()).filter((key) => !keys.includes(key));
    if (keys.length + unset.length === 0) return undefined;

    const reply = await this.client.run('configure', { set, unset });
    if (!reply.ok) return reply.error;
    await this.writeRecord(keys);
    return undefined;
  }

  private async readRecord(): Promise<string[]> {
    try {
      return (await readFile(this.recordFile, 'utf8')).split('\n').filter(Boolean);
    } catch (error) {
      if (systemCodeOf(error) === 'ENOENT') return [];
      throw error;
    }
  }

  private async writeRecord(keys: string[]): Promise<void> {
    const temporary = `${this.recordFile}.${process.pid}.tmp`;
    await mkdir(dirname(this.recordFile), { recursive: true });
    await writeFile(temporary, keys.join('\n'));
    await rename(temporary, this.recordFile);
  }
}
