import { asObject, asString, isObject, parseJson } from '../../core/json';
import { readText, removeLeftoversOf, replaceFile } from '../../store/files';
import { layoutOf } from '../../store/layout';
import type { Outline } from './entries';

/** How things stood before Retrace first wrote to a file. */
export interface Before extends Outline {
  /** The topmost folder that had to be made, or else the file, if that had to be. */
  made?: string;
  /** The file was there, and held only this white space. */
  blank?: string;
}

/** By file. */
export function readRecord(storeDir: string): Map<string, Before> {
  const record = asObject(parseJson(readText(layoutOf(storeDir).connections) ?? ''));
  const isSound = (before: unknown): boolean =>
    isObject(before) && Array.isArray(before.present) && !asString(before.blank)?.trim();
  return new Map(Object.entries(record).filter(([, before]) => isSound(before)) as [string, Before][]);
}

export function remember(storeDir: string, file: string, before: Before | undefined): void {
  const { connections } = layoutOf(storeDir);
  const record = { ...Object.fromEntries(readRecord(storeDir)), [file]: before };
  removeLeftoversOf(connections);
  replaceFile(connections, JSON.stringify(record), { durable: true });
}
