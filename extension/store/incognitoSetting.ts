import { asObject, parseJson } from '../core/json';
import { readBytes } from './files';
import { layoutOf } from './layout';

/** A quick look, which needs no engine and no sound settings. The engine that runs a tool checks for itself. */
export function isIncognitoIn(storeDir: string): boolean {
  try {
    const bytes = readBytes(layoutOf(storeDir).config);
    const values = asObject(parseJson(bytes?.toString(bytes[0] === 0xff ? 'utf16le' : 'utf8').trim() ?? ''));
    return [values.incognito, values['retrace.incognito'], asObject(values.retrace).incognito].includes(true);
  } catch {
    return false;
  }
}
