import { Writable } from 'node:stream';
import { isatty } from 'node:tty';

/** From a terminal without showing it, and twice, since a slip would not be seen. Otherwise the first line of the input. */
export async function askForSecret(name: string): Promise<string> {
  const { createInterface } = await import('node:readline');
  const terminal = isatty(0);
  const unseen = new Writable({ write: (_text, _encoding, done): void => done() });
  const reader = createInterface({ input: process.stdin, output: unseen, terminal, historySize: 0 });
  const lines = reader[Symbol.asyncIterator]();
  const ask = async (prompt: string): Promise<string> => {
    if (terminal) process.stderr.write(prompt);
    const line = await lines.next();
    if (terminal) process.stderr.write('\n');
    return line.done ? '' : line.value.replace(/^\ufeff/, '');
  };
  try {
    for (;;) {
      const secret = await ask(`The ${name}: `);
      if (!terminal || secret === '' || secret === (await ask('Once more: '))) return secret;
      process.stderr.write('They differ.\n');
    }
  } finally {
    reader.close();
  }
}
