import type { Failure } from '../../../core/envelope';
import type { EngineClient } from '../child/engineClient';
import type { EditorSettings } from './settingsMirror';

/** The sample follows the editor's settings, and has no say in them. It is never synced, and no model is paid to learn it. */
export async function copySettingsToSample(client: EngineClient, editor: EditorSettings): Promise<Failure | undefined> {
  const { 'sync.folder': _folder, 'learn.command': _command, 'learn.automatic': _automatic, ...set } = editor.read();
  const reply = await client.run('configure', {
    set,
    unset: Object.keys(editor.defaults).filter((key) => !(key in set)),
  });
  return reply.ok ? undefined : reply.error;
}
