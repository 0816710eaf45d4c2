import type { TranscriptFile } from '../../core/sessions/transcript';
import { slashed } from '../../sources/source';
import { sourceOf } from '../../sources/sources';
import type { SavedPosition } from '../../store/shardTruth';

/**
 * One transcript for each conversation that an agent keeps in two forms, whose turns have other keys. It stays with the
 * form that it was first read from, so nothing is doubled and nothing forgotten returns. A database tells more.
 */
export function withoutTwins(files: TranscriptFile[], positions: ReadonlyMap<string, SavedPosition>): TranscriptFile[] {
  const isDatabaseByConversation = new Map<string, boolean>();
  const known = [...positions.values(), ...files.filter(({ stamp }) => stamp !== undefined)];
  for (const file of known) {
    const conversation = conversationOf(file);
    if (conversation && !isDatabaseByConversation.has(conversation))
      isDatabaseByConversation.set(conversation, file.stamp !== undefined);
  }
  return files.filter(
    (file) =>
      (isDatabaseByConversation.get(conversationOf(file) ?? '') ?? false) === (file.stamp !== undefined) ||
      !conversationOf(file),
  );
}

function conversationOf({ source, path }: Pick<TranscriptFile, 'source' | 'path'>): string | undefined {
  const id = sourceOf(source)?.conversationOf?.(slashed(path));
  return id && `${source} ${id}`;
}
