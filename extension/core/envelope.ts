export type ErrorCode =
  | 'invalid-input'
  | 'invalid-config'
  | 'empty-query'
  | 'unknown-project'
  | 'ambiguous-project'
  | 'unknown-operation'
  | 'not-found'
  | 'file-error'
  | 'out-of-scope'
  | 'cancelled'
  | 'timeout'
  | 'rate-limited'
  | 'incognito'
  | 'excluded'
  | 'passphrase-needed'
  | 'wrong-passphrase'
  | 'unauthorized'
  | 'forbidden'
  | 'wrong-method'
  | 'too-large'
  | 'port-unavailable'
  | 'store-busy'
  | 'store-unreadable'
  | 'store-unwritable'
  | 'store-damaged'
  | 'newer-format'
  | 'engine-stopped'
  | 'internal';

export interface Failure {
  code: ErrorCode;
  /** Names the cause and the way forward. */
  message: string;
}

export type Envelope<Data> = { ok: true; data: Data } | { ok: false; error: Failure };

export class RetraceError extends Error {
  constructor(
    readonly code: ErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOENT`. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}

export function failureOf(error: unknown): Failure {
  if (error instanceof RetraceError) return { code: error.code, message: error.message };
  if (error instanceof Error && error.name === 'AbortError') return { code: 'cancelled', message: 'Cancelled.' };
  return { code: 'internal', message: `Retrace hit an unexpected error: ${messageOf(error)}` };
}

export async function enveloped<Data>(work: () => Promise<Envelope<Data>>): Promise<Envelope<Data>> {
  try {
    return await work();
  } catch (error) {
    return { ok: false, error: failureOf(error) };
  }
}
