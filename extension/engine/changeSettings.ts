import { parseConfig } from '../core/config';
import { isIncognitoIn } from '../store/incognitoSetting';
import type { Transaction } from '../store/transaction';
import type { Engine } from './engine';
import { recordPeriod } from './incognito/periods';

export async function changeSettings(
  engine: Engine,
  set: Record<string, unknown>,
  unset: string[],
  signal?: AbortSignal,
): Promise<void> {
  if (!engine.configFile.changed(set, unset)) return;
  await (await engine.store()).write((transaction) => save(engine, transaction, set, unset), signal);
  engine.emit({ type: 'configured' });
  engine.emit({ type: 'changed' });
}

function save(engine: Engine, transaction: Transaction, set: Record<string, unknown>, unset: string[]): void {
  const text = engine.configFile.changed(set, unset);
  if (!text) return;
  const path = transaction.store.layout.config;
  // The file's time is all that tells when incognito was turned on or off in the file itself.
  recordPeriod(transaction, isIncognitoIn(engine.storeDir));
  const isOn = parseConfig(JSON.parse(text), path).incognito;
  // In this order, a kill leaves a period too long rather than too short.
  if (isOn) recordPeriod(transaction, true, Date.now());
  transaction.writeFile(path, text);
  recordPeriod(transaction, isOn, Date.now());
}
