import type { Envelope, Failure } from '../../../core/envelope';
import type { Progress } from '../../../engine/events';
import type { MemoryKind } from '../memory/memory';
import type { COMMANDS, OPERATIONS } from './allowed';

export type ExplorerOperation = (typeof OPERATIONS)[number];
type ExplorerCommand = (typeof COMMANDS)[number];

export type Mode = 'recall' | 'search' | 'predict';

export type Route =
  | { view: 'recall'; query?: string; mode?: Mode; session?: string; place?: string }
  | { view: 'facts'; query?: string }
  | { view: 'sessions'; session?: string; turn?: string; file?: string }
  | { view: 'briefing'; session?: string }
  | { view: 'status' };

/** What the webview may ask of the host, with the parameters of each. */
export interface Requests {
  /** The page is listening. */
  ready: Record<string, never>;
  run: { name: ExplorerOperation; input: object };
  /** Has the user's model put the question in other words. */
  reword: { query: string };
  cancel: { requestId: number };
  /** Recalled text, between its markers. */
  deliver: { to: 'clipboard' | 'chat'; text: string; tokens: number };
  /** `what` is for the confirmation, such as "the resume command". */
  copyText: { text: string; what: string };
  /** A session, or the turn around a chunk. */
  open: { id: string };
  /** At the first line of the edit that the file still has. */
  openFile: { project: string; path: string; edit?: string };
  command: { command: ExplorerCommand; argument?: string };
  openSettings: { setting?: string };
  openSample: Record<string, never>;
}

export type Method = keyof Requests;
export type Request = { [Name in Method]: { id: number; method: Name; params: Requests[Name] } }[Method];

export interface HostState {
  memory: MemoryKind;
  /** The workspace folder in use. Absent in the sample. */
  folder?: string;
  /** The file last seen in an editor. */
  activeFile?: { path: string; label: string };
  editorWindows: Record<string, number>;
  /** The default budget, in tokens. */
  budget: number;
  /** An empty store does not yet mean that there is no history. */
  isFirstReading: boolean;
  progress?: Progress;
  indexingFailure?: Failure;
}

export type HostMessage =
  | { type: 'reply'; id: number; reply: Envelope<unknown> }
  | { type: 'state'; state: HostState }
  | { type: 'changed' }
  /** Comes every few seconds while the page can be seen, for what no event tells of. */
  | { type: 'tick' }
  | { type: 'engine-stopped' }
  | { type: 'navigate'; route: Route };
