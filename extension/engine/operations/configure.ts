import * as z from 'zod';
import type { Config } from '../../core/config';
import { changeSettings, turnIncognitoOn } from '../changeSettings';
import { defineOperation } from './operation';

export const configure = defineOperation({
  description: "Change settings in the store's config.json, which every process reads, and return all of them.",
  input: z.strictObject({
    set: z.record(z.string(), z.unknown()).default({}).describe('New values, by the key of their setting.'),
    unset: z.array(z.string()).default([]).describe('The keys of settings that go back to their default.'),
  }),
  /** `stated` are the keys that the file has. */
  async run(engine, { set, unset }, caller): Promise<{ config: Config; stated: string[] }> {
    await changeSettings(engine, set, unset, caller.signal);
    return { config: engine.config(), stated: engine.configFile.statedKeys() };
  },
});

export const incognito = defineOperation({
  description: 'Tell whether incognito is on, or turn it on or off. What is said while it is on is never remembered.',
  input: z.strictObject({ state: z.enum(['on', 'off']).optional().describe('on or off.') }),
  async run(engine, { state }, caller): Promise<{ incognito: boolean; warnings?: string[] }> {
    if (state === 'on') return { incognito: true, ...(await turnIncognitoOn(engine, caller.signal)) };
    if (state) await changeSettings(engine, { incognito: false }, [], caller.signal);
    return { incognito: engine.config().incognito };
  },
});
