import type { Confinement } from '../inventory/inventory';

/** Who is asking. A surface sets this; it never comes from an operation's input. */
export interface Caller {
  /** The folder whose project is the default scope. Without one, the default is every project. */
  cwd?: string;
  signal?: AbortSignal;
  /** All that it may reach. Without one it is the owner, who may do anything. */
  confinement?: Confinement;
}
