import * as z from 'zod';

export const LEARNING_SETTINGS = {
  'learn.command': z
    .string()
    .default('')
    .describe(
      'A command that reads a request on its standard input, and prints a model’s reply. `retrace learn` and automatic learning give it redacted digests of your sessions. Only your own user settings can name it.',
    ),
  'learn.automatic': z
    .boolean()
    .default(false)
    .describe('Learn facts from each finished session with that command, in the background. It may cost you money.'),
  'learn.dailyTokens': z
    .int()
    .min(0)
    .default(100_000)
    .describe('Automatic learning stops for the day at so many tokens, sent and received.'),
  'learn.timeout': z
    .number()
    .positive()
    .max(7200)
    .default(300)
    .describe('The seconds to wait for a model’s reply, from that command or in the editor.'),
};
