import type { Failure } from '../../../core/envelope';
import type { EngineClient } from '../child/engineClient';
import type { EditorSettings } from './settingsMirror';

/** The sample follows the editor's settings, and has no say in them. It is never synced. */
export async function copySettingsToSample(client: EngineClient, editor: EditorSettings): Promise<Failure | undefined> {
  const { 'sync.folder': _folder, ...set } = editor.read();
  const reply = await client.run('configure', {
    set,
    unset: Object.keys(editor.defaults).filter((key) => !(key in set)),
  });
  return reply.ok ? undefined : reply.error;
}
