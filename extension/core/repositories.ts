const URL_FORM = /^[a-z][a-z\d+.-]*:\/\/(?:[^/]*@)?([^/:@]+)(?::\d+)?\/(.+)$/i;
const SCP_FORM = /^(?:[^/@]+@)?([^/:@\\]{2,}):(?!\/\/)(.+)$/;

/** One name for a remote however it is reached, without any login in it. A remote that is a local path has none. */
export function repositoryOf(remote: string | undefined): string | undefined {
  const address = remote?.trim().replace(/[?#].*$/, '') ?? '';
  const [, host, path] = URL_FORM.exec(address) ?? SCP_FORM.exec(address) ?? [];
  if (!host) return undefined;
  const name = `${host.replace(/^(?:ssh|www)\./i, '')}/${path}`
    .toLowerCase()
    .replace(/\/{2,}/g, '/')
    .replace(/(?:\.git)?\/?$/, '');
  // Azure DevOps spells the path differently over SSH.
  return name.startsWith('dev.azure.com/') ? name.replace(/\/(?:v3|_git)(?=\/)/, '') : name;
}
