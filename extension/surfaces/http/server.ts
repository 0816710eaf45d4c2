import { createHash, randomBytes } from 'node:crypto';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { failureOf, messageOf, RetraceError, type Envelope, type ErrorCode } from '../../core/envelope';
import type { Engine } from '../../engine/engine';
import { OPERATIONS } from '../../engine/operations';
import { runOperation } from '../../engine/operations/runOperation';
import { CONFINED_READS, CONFINED_WRITES } from '../../engine/operations/access';
import type { Caller } from '../../engine/scope/caller';
import { streamEvents } from './events';
import { admit } from './guard';
import { readBody, readQuery } from './input';

const HEARTBEAT_MS = 120_000;
const ROUTE = /^\/api\/v1\/(\w+)$/;

const STATUS: Partial<Record<ErrorCode, number>> = {
  'invalid-input': 400,
  'empty-query': 400,
  'ambiguous-project': 400,
  unauthorized: 401,
  forbidden: 403,
  incognito: 403,
  excluded: 403,
  'out-of-scope': 403,
  'unknown-operation': 404,
  'unknown-project': 404,
  'not-found': 404,
  'wrong-method': 405,
  'too-large': 413,
  'store-busy': 503,
};

interface HttpServer {
  url: string;
  token: string;
  close(): Promise<void>;
}

/** On loopback only. Port 0 takes any that is free. */
export async function serveHttp(
  engine: Engine,
  caller: Caller,
  port: number,
  heartbeatMs = HEARTBEAT_MS,
): Promise<HttpServer> {
  const token = randomBytes(32).toString('base64url');
  const server = createServer((request, response) => {
    handle(request, response).catch((error: unknown) =>
      reply(request, response, { ok: false, error: failureOf(error) }, false),
    );
  });
  const ownPort = (): number => (server.address() as AddressInfo).port;

  async function handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    admit(request, ownPort(), token);
    const [path, ...query] = (request.url ?? '').split('?');
    const route = ROUTE.exec(path)?.[1];
    if (route === 'events' && request.method === 'GET') return streamEvents(engine, caller, response, heartbeatMs);
    if (route === 'events') throw new RetraceError('wrong-method', 'Ask for the events with GET.');
    const served = [...CONFINED_READS, ...CONFINED_WRITES];
    const name = served.find((known) => known === route);
    if (!name) {
      throw new RetraceError('unknown-operation', `No such route. POST to /api/v1/ and one of: ${served.join(', ')}.`);
    }
    const isRead = CONFINED_READS.includes(name);
    if (request.method !== 'POST' && !(request.method === 'GET' && isRead)) {
      throw new RetraceError('wrong-method', `Call ${name} with POST${isRead ? ' or GET' : ''}.`);
    }
    const input =
      request.method === 'GET'
        ? readQuery(new URLSearchParams(query.join('?')), OPERATIONS[name].input)
        : await readBody(request);
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    reply(request, response, await runOperation(engine, name, input, { ...caller, signal: gone.signal }), isRead);
  }

  await new Promise<void>((resolve, reject) => {
    server.once('error', (error) =>
      reject(
        new RetraceError(
          'port-unavailable',
          `Cannot listen on port ${port}: ${messageOf(error)}. Choose another, or leave --port out.`,
        ),
      ),
    );
    server.listen(port, '127.0.0.1', resolve);
  });
  return {
    url: `http://127.0.0.1:${ownPort()}`,
    token,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}

function reply(
  request: IncomingMessage,
  response: ServerResponse,
  envelope: Envelope<unknown>,
  isPollable: boolean,
): void {
  const body = JSON.stringify(envelope);
  response.statusCode = envelope.ok ? 200 : (STATUS[envelope.error.code] ?? 500);
  response.setHeader('Content-Type', 'application/json; charset=utf-8');
  response.setHeader('X-Content-Type-Options', 'nosniff');
  response.setHeader('Cache-Control', 'no-store');
  if (response.statusCode === 401) response.setHeader('WWW-Authenticate', 'Bearer');
  if (response.statusCode === 405) response.setHeader('Allow', request.url?.endsWith('/events') ? 'GET' : 'POST');
  if (envelope.ok && isPollable) {
    const tag = `"${createHash('sha256').update(body).digest('base64url').slice(0, 27)}"`;
    response.setHeader('ETag', tag);
    if (request.headers['if-none-match']?.includes(tag)) response.statusCode = 304;
  }
  response.end(response.statusCode === 304 ? undefined : body);
}
