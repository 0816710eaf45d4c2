import type { Envelope } from '../../core/envelope';
import type { Problem } from '../../core/sessions/transcript';
import type { IngestResult } from '../events';
import type { SyncRequest, SyncResult } from '../sync/report';

export interface IndexerFunctions {
  read(callId: number, paths: string[]): Promise<Envelope<{ result: IngestResult; unreadFiles: Problem[] }>>;
  /** Gives the reason when the model cannot load. */
  embed(callId: number): Promise<Envelope<string | undefined>>;
  sync(callId: number, request: SyncRequest): Promise<Envelope<SyncResult>>;
}
