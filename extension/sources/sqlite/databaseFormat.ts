import { asInteger } from '../../core/json';
import type { ReadPosition, TranscriptBatch, TranscriptFile } from '../../core/sessions/transcript';
import { BatchBuilder } from '../batchBuilder';
import type { DatabaseEntry, Format } from '../source';
import type { Dialogue } from '../turns/dialogue';
import { contentHash } from '../turns/keys';
import { readDatabase, type Tables } from './foreignDatabase';

/** Few enough for the owner not to overtake the reading, and for memory to hold. */
const MESSAGES_PER_SNAPSHOT = 20;

/** A database of sessions, each a list of messages. What is given `tables` may be run more than once. */
interface DatabaseLayout<Message> {
  /** Matches the slashed path of the file. */
  file: RegExp;
  places: Format['places'];
  /** Runs at each change of the file, so it must not read the messages. */
  list(tables: Tables): DatabaseEntry[];
  /** The session's dialogue, and the ids of its messages in order. Undefined if it has gone. */
  open(
    path: string,
    id: string,
    batch: BatchBuilder,
    mtimeMs: number,
  ): Promise<{ dialogue: Dialogue; ids: string[] } | undefined>;
  load(tables: Tables, sessionId: string, messageId: string): Message;
  /** Nothing before such a message changes any more. */
  isPrompt(message: Message): boolean;
  accept(message: Message, dialogue: Dialogue): void;
}

export function databaseFormat<Message>(layout: DatabaseLayout<Message>): Format {
  const listings = new Map<string, { stamp: string; entries: DatabaseEntry[] }>();
  return {
    places: layout.places,
    recognisesPath: (path) => layout.file.test(splitEntryPath(path).database),
    recognisesHead: () => false,
    async sessionsIn(path): Promise<DatabaseEntry[]> {
      const known = listings.get(path);
      const listing = await readDatabase(path, (tables) =>
        known?.stamp === tables.stamp ? known : { stamp: tables.stamp, entries: layout.list(tables) },
      );
      listings.set(path, listing);
      return listing.entries;
    },
    read: (file, from) => readSession(layout, file, from),
  };
}

export function entryPathOf(database: string, id: string): string {
  return `${database}#${encodeURIComponent(id)}`;
}

export function splitEntryPath(path: string): { database: string; id: string } {
  const [, database = path, id = ''] = /^(.*\.(?:vsc)?db)#([^/\\#]*)$/.exec(path) ?? [];
  return { database, id: decodeURIComponent(id) };
}

/** The position is the number of messages before the last prompt, so a new turn costs one exchange. */
async function* readSession<Message>(
  layout: DatabaseLayout<Message>,
  file: TranscriptFile,
  from: ReadPosition | undefined,
): AsyncGenerator<TranscriptBatch> {
  const { database, id } = splitEntryPath(file.path);
  const batch = new BatchBuilder(file.path);
  const session = await layout.open(database, id, batch, Math.floor(file.mtimeMs));
  const ids = session?.ids ?? [];
  const fingerprintOf = (count: number): string => contentHash(ids.slice(0, count).join());
  const resumed =
    from && from.offset <= ids.length && from.fingerprint === fingerprintOf(from.offset) ? from : undefined;
  let saved = { offset: resumed?.offset ?? 0, state: resumed?.state, unknownsBehind: resumed?.unknownsBehind };
  const take = (): TranscriptBatch => batch.take({ ...saved, line: 0, fingerprint: fingerprintOf(saved.offset) });
  if (!session) return void (yield take());

  const { dialogue } = session;
  batch.unknowns = saved.unknownsBehind ?? batch.unknowns;
  dialogue.timeMs = asInteger(saved.state) ?? dialogue.timeMs;
  for (let start = saved.offset; start < ids.length; start += MESSAGES_PER_SNAPSHOT) {
    const some = ids.slice(start, start + MESSAGES_PER_SNAPSHOT);
    const messages = await readDatabase(database, (tables) =>
      some.map((messageId) => layout.load(tables, id, messageId)),
    );
    for (const [at, message] of messages.entries()) {
      if (layout.isPrompt(message))
        saved = { offset: start + at, state: dialogue.timeMs, unknownsBehind: batch.unknowns };
      layout.accept(message, dialogue);
    }
    if (batch.isFull) yield take();
  }
  yield take();
}
