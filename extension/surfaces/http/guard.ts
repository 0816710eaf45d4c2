import { createHash, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { RetraceError } from '../../core/envelope';

/** A web page can reach loopback too: by a name that it has pointed there, or by a request from its own origin. */
export function admit({ headers }: IncomingMessage, port: number, token: string): void {
  const hosts = [`127.0.0.1:${port}`, `localhost:${port}`];
  const isOwnOrigin = headers.origin === undefined || hosts.some((host) => headers.origin === `http://${host}`);
  if (!hosts.includes(headers.host?.toLowerCase() ?? '') || !isOwnOrigin) {
    throw new RetraceError(
      'forbidden',
      `Call http://${hosts[0]} directly, not through another host or from a web page.`,
    );
  }
  const given = /^Bearer (.*)$/i.exec(headers.authorization ?? '')?.[1] ?? '';
  // Digests are of one length, so the comparison tells nothing of the token's.
  const digest = (text: string): Buffer => createHash('sha256').update(text).digest();
  if (!timingSafeEqual(digest(given), digest(token))) {
    throw new RetraceError(
      'unauthorized',
      'Send the token that "retrace serve" printed, as "Authorization: Bearer TOKEN".',
    );
  }
}
