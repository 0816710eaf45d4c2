/** A whole file: UTF-16 if it has that byte-order mark, else UTF-8, else Windows' Western code page. */
export function decodeText(bytes: Uint8Array): string {
  const marked = { 'ff,fe': 'utf-16le', 'fe,ff': 'utf-16be' }[
    Array.from(bytes.subarray(0, 2), (byte) => byte.toString(16)).join()
  ];
  try {
    return new TextDecoder(marked ?? 'utf-8', { fatal: !marked }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
