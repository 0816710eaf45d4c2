import { hostname } from 'node:os';
import * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import { notify } from '../display/notifications';
import type { Values } from './settingChanges';
import type { EditorSettings } from './settingsMirror';

const PREFIX = 'retrace.';

interface Manifest {
  contributes: { configuration: { properties: Record<string, { default?: unknown }> }[] };
}

/** The user-level settings of this profile. Workspace values are left out. */
export function userSettingsOf({ extension, globalState }: vscode.ExtensionContext): EditorSettings {
  const declared = (extension.packageJSON as Manifest).contributes.configuration.flatMap(({ properties }) =>
    Object.entries(properties),
  );
  // A profile has one state for all the remote machines that it reaches, and each of those has its own settings.
  const stateKey = `mirroredSettings${vscode.env.remoteName ? `@${hostname()}` : ''}`;
  let hasWarned = false;
  return {
    defaults: Object.fromEntries(declared.map(([name, setting]) => [name.slice(PREFIX.length), setting.default])),
    read(): Values {
      const configuration = vscode.workspace.getConfiguration();
      const values = declared.map(
        ([name]) => [name.slice(PREFIX.length), configuration.inspect(name)?.globalValue] as const,
      );
      // VS Code hands out objects without a prototype, which would equal no other.
      return JSON.parse(JSON.stringify(Object.fromEntries(values))) as Values;
    },
    async write(key, value): Promise<void> {
      try {
        await vscode.workspace.getConfiguration().update(PREFIX + key, value, vscode.ConfigurationTarget.Global);
      } catch (error) {
        if (!hasWarned)
          notify(
            'Warning',
            `Your settings do not show the value of ${PREFIX}${key} that is in force. ${messageOf(error)}`,
          );
        hasWarned = true;
      }
    },
    remembered: () => globalState.get<Values>(stateKey, {}),
    remember: (values) => globalState.update(stateKey, values),
  };
}
