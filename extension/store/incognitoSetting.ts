import { decodeConfig, settingsIn, treeOf } from './configText';
import { readBytes } from './files';
import { layoutOf } from './layout';

/** A quick look, which needs no engine and no sound settings. The engine that runs a tool checks for itself. */
export function isIncognitoIn(storeDir: string): boolean {
  try {
    return statesIncognito(decodeConfig(readBytes(layoutOf(storeDir).config)).text);
  } catch {
    return false;
  }
}

export function statesIncognito(text: string): boolean {
  return settingsIn(treeOf(text).root, []).some(({ key, node }) => key === 'incognito' && node.value === true);
}
