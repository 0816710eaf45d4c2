import { failureOf, RetraceError } from '../core/envelope';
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
  await write(engine, signal, (transaction) => {
    const changed = engine.configFile.changed(set, unset);
    if (!changed) return;
    // The file's time is all that tells when incognito was turned on or off in the file itself.
    recordPeriod(transaction, isIncognitoIn(engine.storeDir));
    save(transaction, changed.text, changed.config.incognito);
  });
}

/** A fault in config.json does not stand in its way: what is said meanwhile would be read once that is corrected. */
export async function turnIncognitoOn(engine: Engine, signal?: AbortSignal): Promise<{ warnings?: string[] }> {
  if (faultOf(engine) === undefined) {
    await changeSettings(engine, { incognito: true }, [], signal);
    return {};
  }
  const isSaved = await write(engine, signal, (transaction) => {
    const bytes = engine.configFile.withIncognito();
    recordPeriod(transaction, true, isIncognitoIn(engine.storeDir) ? undefined : Date.now());
    if (bytes) save(transaction, bytes, true);
    return bytes !== undefined;
  });
  const fault = faultOf(engine);
  if (isSaved) return fault === undefined ? {} : { warnings: [fault] };
  throw new RetraceError(
    'invalid-config',
    `${fault ?? ''} Nothing that is said until then is remembered. To stay incognito after that, turn it on again.`,
  );
}

function faultOf(engine: Engine): string | undefined {
  try {
    engine.config();
    return undefined;
  } catch (error) {
    return failureOf(error).message;
  }
}

async function write<Result>(
  engine: Engine,
  signal: AbortSignal | undefined,
  work: (transaction: Transaction) => Result,
): Promise<Result> {
  const result = await (await engine.store()).write(work, signal);
  engine.emit({ type: 'configured' });
  engine.emit({ type: 'changed' });
  return result;
}

function save(transaction: Transaction, content: string | Buffer, isOn: boolean): void {
  // In this order, a kill leaves a period too long rather than too short.
  if (isOn) recordPeriod(transaction, true, Date.now());
  transaction.writeFile(transaction.store.layout.config, content);
  recordPeriod(transaction, isOn, Date.now());
}
