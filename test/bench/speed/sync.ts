import { cpSync } from 'node:fs';
import { join } from 'node:path';
import type { History } from './history';
import { bytesIn, timeFirstIngest } from './indexing';
import { ms, printRow, runCli } from './measuring';

/** Whole commands, without vectors, against reading the same history from its transcripts. */
export function measureSync(history: History) {
  const [sender, joiner, folder] = ['sender', 'joiner', 'sync-folder'].map((name) => join(process.env.HOME!, name));
  const ingest = timeFirstIngest(history, 1);
  cpSync(history.store, sender, { recursive: true });
  runCli(['ingest', history.home, '--no-embed', '--store', sender]);
  const printSync = (work: string, store: string) => {
    const { timeMs, peakMb } = runCli(['sync', folder, '--no-embed', '--store', store]);
    printRow(work, `${ms(timeMs)}, ${Math.round(peakMb)} MB`, timeMs / ingest.timeMs, ' × the first ingest');
  };
  printSync('First `sync`', sender);
  printRow(
    'The size of its folder',
    `${Math.round(bytesIn(folder) / 1e6)} MB`,
    bytesIn(folder) / bytesIn(sender),
    ' × the store',
  );
  printSync('A new machine takes all of it', joiner);
  printSync('`sync` with nothing new', sender);
  runCli(['forget', '--query', 'needle3x', '--yes', '--store', joiner]);
  printSync('`sync` after a `forget`', joiner);
}
