const ZERO_WIDTH_SPACE = '\u200b';

/** VS Code draws `$(name)` as an icon and `[text](command:…)` as a link. This keeps both as text. */
export function inert(text: string): string {
  return text.replace(/([$\]])\(/g, `$1${ZERO_WIDTH_SPACE}(`);
}

export function dayOf(isoTime: string): string {
  return new Date(isoTime).toLocaleDateString('en-US', { dateStyle: 'medium' });
}
