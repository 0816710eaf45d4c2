import { setImmediate as nextTick } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { Config } from '../../../core/config';
import { failureOf, type Failure } from '../../../core/envelope';
import type { EngineClient } from '../child/engineClient';
import { afterStep, PRIVACY_KEYS, type Step, type Values } from './settingChanges';

export interface EditorSettings {
  defaults: Values;
  /** Those that the user has set in this profile. */
  read(): Values;
  /** Never rejects. Undefined resets the setting. */
  write(key: string, value: unknown): Promise<void>;
  /** What `read` gave when this profile was last mirrored. */
  remembered(): Values;
  remember(values: Values): PromiseLike<void>;
}

/** Carries the user's changes into the store's config.json, which every process reads, and its privacy settings back. */
export class SettingsMirror {
  /** As of the last time that they were mirrored. */
  inForce?: Config;
  private queue: Promise<Failure | undefined>;
  private seen: Values = {};
  /** What was found on starting, until the store has taken it. */
  private firstStep: Step = { from: {}, to: {}, isWitnessed: false };

  constructor(
    private readonly client: EngineClient,
    private readonly editor: EditorSettings,
    private readonly onMirrored: () => void = (): void => undefined,
  ) {
    // Reading every setting is slow, so it waits until the extension has been activated.
    this.queue = nextTick().then(() => {
      this.seen = editor.read();
      this.firstStep = { from: editor.remembered(), to: this.seen, isWitnessed: false };
      return undefined;
    });
  }

  /** Resolves with the reason if the store could not be brought up to date. */
  sync(): Promise<Failure | undefined> {
    this.queue = this.queue.then(() => this.mirror()).catch(failureOf);
    return this.queue;
  }

  private async mirror(): Promise<Failure | undefined> {
    const { client, editor } = this;
    const reply = await client.run('configure', {});
    const values = editor.read();
    if (!reply.ok) {
      // This one cannot wait until the file is corrected.
      if (values.incognito === true && this.seen.incognito !== true) await client.run('incognito', { state: 'on' });
      return reply.error;
    }
    let { config } = reply.data;
    const stated = only(config, (key) => reply.data.stated.includes(key));
    const steps = [this.firstStep, { from: this.seen, to: values, isWitnessed: true }];
    const wanted = steps.reduce((before, step) => afterStep(before, step, editor.defaults), stated);

    // One at a time, so that a wrong value holds up no other; and privacy first, before anything more is read.
    const refused = new Map<string, Failure>();
    for (const key of new Set([...PRIVACY_KEYS, ...Object.keys({ ...stated, ...wanted })])) {
      if (isDeepStrictEqual(stated[key], wanted[key])) continue;
      const changed = await client.run('configure', key in wanted ? { set: { [key]: wanted[key] } } : { unset: [key] });
      if (changed.ok) ({ config } = changed.data);
      else refused.set(key, changed.error);
    }
    const isRefused = (key: string): boolean => refused.has(key);
    const isTaken = (key: string): boolean => !refused.has(key);
    this.firstStep = {
      from: only(this.firstStep.from, isRefused),
      to: only(this.firstStep.to, isRefused),
      isWitnessed: false,
    };
    this.seen = { ...only(values, isTaken), ...only(this.seen, isRefused) };
    this.inForce = config;
    await this.show(config, PRIVACY_KEYS.filter(isTaken));
    const remembered = { ...only(this.seen, isTaken), ...only(editor.remembered(), isRefused) };
    if (!isDeepStrictEqual(editor.remembered(), remembered)) await editor.remember(remembered);
    this.onMirrored();
    return [...refused.values()].at(0);
  }

  private async show(inForce: Values, keys: string[]): Promise<void> {
    const { editor } = this;
    for (const key of keys) {
      const shown = editor.read()[key];
      // A value that the user has just changed again is on its way to the store.
      if (!isDeepStrictEqual(shown, this.seen[key]) || isDeepStrictEqual(shown ?? editor.defaults[key], inForce[key]))
        continue;
      await editor.write(key, isDeepStrictEqual(inForce[key], editor.defaults[key]) ? undefined : inForce[key]);
      this.seen = { ...only(this.seen, (other) => other !== key), ...only(editor.read(), (other) => other === key) };
    }
  }
}

function only(values: Values, isWanted: (key: string) => boolean): Values {
  return Object.fromEntries(Object.entries(values).filter(([key]) => isWanted(key)));
}
