import { asObject, asString, parseJson } from '../../core/json';
import { repositoryOf } from '../../core/repositories';
import type { SessionFacts } from '../../core/sessions/session';

const CONTAINER = /^vscode-remote:\/\/(?:dev|attached)-container(?:\+|%2B)([\da-f]+)/i;

/** Many containers mount their project at one path. The authority of the workspace's URI says, in hex, which it is. */
export function containerFactsOf(uri: unknown, cwd = ''): Pick<SessionFacts, 'hostFolder' | 'repository'> {
  const hex = CONTAINER.exec(asString(uri) ?? '')?.[1];
  if (!hex) return {};
  const stated = Buffer.from(hex, 'hex').toString();
  if (!stated.startsWith('{')) return { hostFolder: /[\\/]/.test(stated) ? stated : `/containers/${stated}${cwd}` };
  const { hostPath, repositoryPath, volumeName, containerName } = asObject(parseJson(stated));
  const name = (asString(volumeName) ?? asString(containerName))?.replace(/^\//, '');
  return {
    hostFolder: asString(hostPath) ?? (name && `/containers/${name}${cwd}`),
    repository: repositoryOf(asString(repositoryPath)?.replace(/\/tree\/.*$/, '')),
  };
}
