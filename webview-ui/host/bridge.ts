import type { Envelope } from '../../extension/core/envelope';
import type { InputOf, OutputOf } from '../../extension/engine/operations';
import type {
  ExplorerOperation,
  HostMessage,
  Method,
  Requests,
} from '../../extension/surfaces/vscode/explorer/protocol';

declare function acquireVsCodeApi(): {
  postMessage(message: unknown): void;
  getState(): Record<string, unknown> | undefined;
  setState(state: Record<string, unknown>): void;
};

export const vscode = acquireVsCodeApi();

const waiting = new Map<number, (reply: Envelope<unknown>) => void>();
let nextId = 0;

onHostMessage((message) => {
  if (message.type !== 'reply') return;
  waiting.get(message.id)?.(message.reply);
  waiting.delete(message.id);
});

export function onHostMessage(listener: (message: HostMessage) => void): void {
  window.addEventListener('message', ({ data, origin }: MessageEvent<HostMessage>) => {
    if (origin === window.origin) listener(data);
  });
}

/** Asks the host to do something. The host tells the user how it went. */
export function act<Name extends Exclude<Method, 'run' | 'reword'>>(method: Name, params: Requests[Name]): void {
  void request(method, params);
}

/** Runs an operation once. Never rejects. */
export function run<Name extends ExplorerOperation>(
  name: Name,
  input: InputOf<Name>,
  signal?: AbortSignal,
): Promise<Envelope<OutputOf<Name>>> {
  return request('run', { name, input }, signal) as Promise<Envelope<OutputOf<Name>>>;
}

export function reword(query: string, signal: AbortSignal): Promise<Envelope<string[]>> {
  return request('reword', { query }, signal) as Promise<Envelope<string[]>>;
}

function request<Name extends Method>(
  method: Name,
  params: Requests[Name],
  signal?: AbortSignal,
): Promise<Envelope<unknown>> {
  const id = nextId++;
  signal?.addEventListener('abort', () => waiting.has(id) && act('cancel', { requestId: id }));
  return new Promise((resolve) => {
    waiting.set(id, resolve);
    vscode.postMessage({ id, method, params });
  });
}
