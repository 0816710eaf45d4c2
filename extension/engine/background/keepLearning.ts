import { failureOf } from '../../core/envelope';
import { DAY_MS } from '../../core/time/dates';
import type { Engine } from '../engine';
import { learnWithCommand } from '../facts/learnWithCommand';
import { sessionsToLearn } from '../facts/requests';
import { viewFor } from '../gate/outgoing';

/** A session that has been silent for this long is taken to be finished. */
const FINISHED_MS = 30 * 60_000;
const PAUSE_MS = 5 * 60_000;
const AFTER_FAILURE_MS = 60 * 60_000;

/** Learns finished sessions beside the watch, if the user has turned that on and named a command. */
export class LearningKeeper {
  running?: Promise<void>;
  private dueAtMs = 0;

  constructor(
    private readonly engine: Engine,
    private readonly signal: AbortSignal,
  ) {}

  step(): void {
    if (this.running || Date.now() < this.dueAtMs || !this.isOn()) return;
    this.running = this.learnFinished()
      .catch((error: unknown) => [failureOf(error).message])
      .then((problems) => {
        for (const message of this.signal.aborted ? [] : problems)
          this.engine.emit({ type: 'log', level: 'warn', message: `Learning: ${message}` });
        this.dueAtMs = Date.now() + (problems.length > 0 ? AFTER_FAILURE_MS : PAUSE_MS);
        this.running = undefined;
      });
  }

  private isOn(): boolean {
    const config = this.engine.config();
    return config['learn.automatic'] && config['learn.command'].trim() !== '' && !config.incognito;
  }

  private async learnFinished(): Promise<string[]> {
    const { engine, signal } = this;
    const view = await viewFor(engine, { confinement: {} });
    const sessions = await view.read((inventory) =>
      sessionsToLearn(inventory, inventory.projects, {}).filter(({ id, endedAtMs }) => {
        const { failedAtMs = 0 } = inventory.decisions.of('learnt').get(id) ?? {};
        return Date.now() - endedAtMs > FINISHED_MS && Date.now() - failedAtMs > DAY_MS;
      }),
    );
    if (sessions.length === 0) return [];
    const config = engine.config();
    const model = { command: config['learn.command'], timeoutSeconds: config['learn.timeout'] };
    const limits = { dailyTokens: config['learn.dailyTokens'], goesOn: (): boolean => this.isOn() };
    const { problems } = await learnWithCommand(
      engine,
      sessions.map(({ id }) => id),
      model,
      signal,
      limits,
    );
    // A message may quote the model, and the log holds no such text.
    return problems.map(({ file }) => `the request for session ${file} failed. "retrace learn" tells why.`);
  }
}
