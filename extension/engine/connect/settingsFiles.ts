import type { JsonObject } from '../../core/json';
import { JSON_WITH_COMMENTS } from './jsonFormat';
import { textIn } from './othersFiles';
import { parsed, type SettingsFormat } from './settingsFormats';
import { TOML } from './tomlFormat';

const BYTE_ORDER_MARK = '\ufeff';

/** `blank` stands for a JSON file that is missing or empty. */
export function opened(file: string, text = '', blank = {}): { format: SettingsFormat; mark: string; body: string } {
  const format = file.endsWith('.toml') ? TOML : JSON_WITH_COMMENTS;
  const mark = text.startsWith(BYTE_ORDER_MARK) ? BYTE_ORDER_MARK : '';
  const body = text.slice(mark.length);
  return { format, mark, body: body.trim() || format === TOML ? body : `${JSON.stringify(blank, null, 2)}\n` };
}

export function settingsOf(file: string, text: string | undefined): JsonObject {
  const { format, body } = opened(file, text);
  return parsed(format, body);
}

/** For a look at a file whose faults are reported elsewhere. */
export function settingsIfSound(file: string): JsonObject {
  try {
    return settingsOf(file, textIn(file));
  } catch {
    return {};
  }
}
