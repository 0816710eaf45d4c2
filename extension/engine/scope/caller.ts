import type { Confinement } from '../inventory/inventory';

/** The agent that is calling, as far as it tells. */
export interface Asker {
  source?: string;
  /** The session that it named with this call. */
  sessionId?: string;
  /** The session that it was in when it started the server. It may have begun another since. */
  firstSessionId?: string;
}

/** Who is asking. A surface sets this; it never comes from an operation's input. */
export interface Caller {
  /** The folder whose project is the default scope. Without one, the default is every project. */
  cwd?: string;
  signal?: AbortSignal;
  /** All that it may reach. Without one it is the owner, who may do anything. */
  confinement?: Confinement;
  /** Set for an agent, whose own conversation is no answer to it. */
  asker?: Asker;
  /** It came by a tool that agents may call unasked, because it is declared to write nothing. */
  isReadOnly?: boolean;
  /** The user has not trusted the workspace. Git is then not run, since a repository's configuration can start programs. */
  isUntrusted?: boolean;
}

/** Or a model, or an HTTP client: anyone but the owner. */
export function isAgent({ confinement }: Caller): boolean {
  return confinement !== undefined && !confinement.isOwners;
}
