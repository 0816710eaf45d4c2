import { asObject, asString, isObject, parseJson, type JsonObject } from '../../core/json';
import { onLines } from '../../engine/sharing/lines';

export const RPC_ERROR = {
  parse: -32700,
  request: -32600,
  method: -32601,
  params: -32602,
  internal: -32603,
  version: -32022,
};
const MAX_MESSAGE_CHARS = 10e6;

export class RpcError extends Error {
  constructor(
    readonly code: number,
    message: string,
    readonly data?: object,
  ) {
    super(message);
  }
}

/** Undefined leaves a request without a reply, as one that was cancelled must be. A notification has no `id`. */
type Handler = (method: string, params: JsonObject, id: string | number | undefined) => Promise<object | undefined>;

export function send(message: object): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

/** JSON-RPC, a message a line, on standard input and output. It resolves once the input has ended and all is answered. */
export async function serveJsonRpc(handle: Handler, stop: AbortSignal): Promise<void> {
  const running = new Set<Promise<unknown>>();
  onLines(process.stdin, MAX_MESSAGE_CHARS, (line) => {
    if (!line.trim()) return;
    const answering = replyTo(parseJson(line), handle).then((reply) => {
      if (reply) send(reply);
      running.delete(answering);
    });
    running.add(answering);
  });
  await new Promise((resolve) => {
    process.stdin.once('end', resolve).once('close', resolve);
    stop.addEventListener('abort', resolve);
  });
  await Promise.all(running);
  process.stdin.destroy();
}

async function replyTo(message: unknown, handle: Handler): Promise<object | undefined> {
  if (Array.isArray(message) && message.length > 0) {
    const replies = (await Promise.all(message.map((one) => replyTo(asObject(one), handle)))).filter(Boolean);
    return replies.length > 0 ? replies : undefined;
  }
  const { id: stated, method, params, result, error } = asObject(message);
  const id = typeof stated === 'string' || typeof stated === 'number' ? stated : undefined;
  try {
    if (message === undefined) throw new RpcError(RPC_ERROR.parse, 'That line is not JSON.');
    if (result !== undefined || error !== undefined) return undefined;
    if (!isObject(message) || !asString(method)) throw new RpcError(RPC_ERROR.request, 'A request needs a method.');
    const answer = await handle(method as string, asObject(params), id);
    return id === undefined || answer === undefined ? undefined : { jsonrpc: '2.0', id, result: answer };
  } catch (cause) {
    const {
      code,
      message: text,
      data,
    } = cause instanceof RpcError ? cause : new RpcError(RPC_ERROR.internal, String(cause));
    return id === undefined && asString(method)
      ? undefined
      : { jsonrpc: '2.0', id: id ?? null, error: { code, message: text, data } };
  }
}
