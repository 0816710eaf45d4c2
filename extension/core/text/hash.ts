/** A quick 53-bit hash. It is stored, so it must never change; it is not for hiding text. */
export function hash53(text: string): number {
  let low = 0x811c9dc5;
  let high = 0x9e3779b9 ^ text.length;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    low = Math.imul(low ^ code, 0x01000193);
    high = Math.imul(high + code, 0x5bd1e995);
    high ^= high >>> 15;
  }
  return (avalanche(high) >>> 11) * 2 ** 32 + avalanche(low ^ high);
}

export function hashHex(text: string, digits: number): string {
  return hash53(text).toString(16).padStart(14, '0').slice(-digits);
}

function avalanche(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}
