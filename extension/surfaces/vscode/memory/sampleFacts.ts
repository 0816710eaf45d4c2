import { readFile } from 'node:fs/promises';
import type { EngineClient } from '../child/engineClient';

/**
 * `file` holds a reply for each session, which passes the check that a model's does. Saving one again changes nothing,
 * and a session that the user has forgotten is passed over. Resolves with what else went wrong.
 */
export async function saveSampleFacts(client: Pick<EngineClient, 'run'>, file: string): Promise<string[]> {
  const replies = JSON.parse(await readFile(file, 'utf8')) as Record<string, unknown>;
  const problems: string[] = [];
  for (const [session, reply] of Object.entries(replies)) {
    const saved = await client.run('saveFacts', { session, reply: JSON.stringify(reply) });
    if (!saved.ok && saved.error.code !== 'not-found') problems.push(saved.error.message);
  }
  return problems;
}
