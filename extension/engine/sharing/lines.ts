import type { Readable } from 'node:stream';

/** Calls back with each line. It breaks at a line feed alone, where Node's own reader also does at U+2028. */
export function onLines(stream: Readable, maxChars: number, accept: (line: string) => void): void {
  let rest = '';
  stream.setEncoding('utf8').on('data', (piece: string) => {
    const lines = piece.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    if (rest.length > maxChars) stream.destroy();
    else for (const line of lines) if (!stream.destroyed) accept(line);
  });
  stream.on('end', () => rest && accept(rest));
}
