// Codex reads hooks from two files, warns when both have some, and trusts each hook by its file and position.
import { basename, join } from 'node:path';
import { asObject, type JsonObject } from '../../core/json';
import { find, type Entry } from './entries';
import { settingsIfSound } from './settingsFiles';
import { listAt, valueAt, type Path } from './settingsFormats';

/** Where the user's hooks are. If that is both files or neither, ours stay where they are. */
export function belongInConfig(codexHome: string, hooks: Entry[]): boolean {
  const [config, apart] = ['config.toml', 'hooks.json'].map((name) => settingsIfSound(join(codexHome, name)));
  const [isInConfig, isApart] = [config, apart].map((settings) => usersHooks(settings, hooks).length > 0);
  return isInConfig === isApart ? ownHooks(config, hooks).length > 0 : isInConfig;
}

export function movesUsersHooks(from: JsonObject, to: JsonObject, entries: Entry[]): boolean {
  return usersHooks(from, entries).join() !== usersHooks(to, entries).join();
}

/** It cannot tell a hook that has changed since it was trusted. */
export function hasUntrustedHooks(codexHome: string, file: string, entries: Entry[]): boolean {
  const states = Object.entries(asObject(valueAt(settingsIfSound(join(codexHome, 'config.toml')), ['hooks', 'state'])));
  return ownHooks(settingsIfSound(file), entries).some(
    (position) =>
      !states.some(([key, state]) => {
        const { trusted_hash: hash, enabled } = asObject(state);
        return key.endsWith(`${basename(file)}:${position}`) && hash !== undefined && enabled !== false;
      }),
  );
}

function ownHooks(settings: JsonObject, entries: Entry[]): string[] {
  return entries
    .flatMap((entry) => (entry.kind === 'hook' ? find(settings, entry) : []))
    .map(({ path }) => positionOf(path));
}

function usersHooks(settings: JsonObject, entries: Entry[]): string[] {
  const own = ownHooks(settings, entries);
  return Object.keys(asObject(settings.hooks))
    .flatMap((event) =>
      listAt(settings, ['hooks', event]).flatMap((group, at) =>
        listAt(group, ['hooks']).map((_, within) => positionOf(['hooks', event, at, 'hooks', within])),
      ),
    )
    .filter((position) => !own.includes(position))
    .sort();
}

function positionOf([, event, group, , within]: Path): string {
  return `${String(event)
    .replace(/\B[A-Z]/g, '_$&')
    .toLowerCase()}:${group}:${within}`;
}
