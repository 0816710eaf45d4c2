import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { indexingStepsOf } from '../background/indexerClient';
import { absolutePathOf } from '../scope/paths';
import { passphraseIn, type SyncResult } from '../sync/report';
import { embedOrExplain } from './ingest';
import { defineOperation, signalOf } from './operation';

export const sync = defineOperation({
  description: 'Keep memory the same on several machines, through a folder that they all see.',
  input: z.strictObject({
    folder: z
      .string()
      .trim()
      .min(1)
      .optional()
      .describe('The folder, which is kept as a setting. The default is that setting.'),
    passphrase: z
      .string()
      .min(1, 'It is empty')
      .optional()
      .describe(
        'Ask for a passphrase that encrypts the folder, or read it from standard input. Once on each machine is enough.',
      ),
    unencrypted: z
      .boolean()
      .default(false)
      .describe('Leave a new folder unencrypted. Without this, it keeps the passphrase of the one before.'),
    off: z.boolean().default(false).describe('Stop syncing. The folder and this memory stay as they are.'),
    embed: z.boolean().default(true).describe('Make the vectors too, and return when they are done.'),
  }),
  async run(engine, input, caller): Promise<SyncResult> {
    const signal = signalOf(engine, caller);
    if (input.off) {
      if ((input.folder ?? input.passphrase) !== undefined)
        throw new RetraceError('invalid-input', 'Give --off alone.');
      await (await import('../sync/syncNow')).stopSyncing(engine, signal);
      return { sent: 0, received: 0, problems: [], folder: '', isEncrypted: false, machines: [] };
    }
    const { unencrypted } = input;
    if (unencrypted && input.passphrase !== undefined)
      throw new RetraceError('invalid-input', 'Give a passphrase or --unencrypted, not both.');
    const passphrase = input.passphrase ?? (unencrypted ? undefined : passphraseIn(engine));
    const folder = input.folder && absolutePathOf(input.folder, caller, engine.environment.homeDir);
    try {
      const result = await indexingStepsOf(engine).sync({ folder, passphrase, unencrypted }, signal);
      const unembedded = input.embed && result.received > 0 ? await embedOrExplain(engine, signal) : [];
      return { ...result, problems: [...result.problems, ...unembedded] };
    } finally {
      engine.emit({ type: 'idle' });
    }
  },
});
