import type * as vscode from 'vscode';
import { plural } from '../../../core/text/shorten';
import type { EngineClient } from '../child/engineClient';
import { notify, SHOW_LOG } from '../display/notifications';
import { logProblems, withProgress } from './requests';

export async function checkStore(client: EngineClient, log: vscode.LogOutputChannel): Promise<void> {
  const { problems, shards, setAside } = await withProgress('Checking the store…', (signal) =>
    client.run('check', {}, { signal }),
  );
  logProblems(log, problems);
  for (const file of setAside) log.info(`Set aside earlier, and yours to delete: ${file}`);
  if (problems.length > 0) {
    const message = `Retrace found ${plural(problems.length, 'problem')} in its store. ${problems[0].message}`;
    return notify('Warning', message, { title: 'Repair', command: 'retrace.indexNow' }, SHOW_LOG);
  }
  const sound = `Retrace’s store is sound (${plural(shards, 'shard')}).`;
  if (setAside.length === 0) notify('Information', sound);
  else notify('Information', `${sound} The log lists ${plural(setAside.length, 'file')} set aside earlier.`, SHOW_LOG);
}
