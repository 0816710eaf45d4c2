import * as vscode from 'vscode';

const PREFIX = 'retrace.';

interface Manifest {
  contributes: { configuration: { properties: Record<string, unknown> }[] };
}

/** The settings that the user has set, by their keys in config.json. Defaults and workspace values are left out. */
export function readUserSettings(extension: vscode.Extension<unknown>): Record<string, unknown> {
  const configuration = vscode.workspace.getConfiguration();
  return Object.fromEntries(
    (extension.packageJSON as Manifest).contributes.configuration
      .flatMap(({ properties }) => Object.keys(properties))
      .map((name) => [name.slice(PREFIX.length), configuration.inspect(name)?.globalValue] as const)
      .filter(([, value]) => value !== undefined),
  );
}
