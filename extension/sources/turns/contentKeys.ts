import { Occurrences } from '../occurrences';
import { contentHash } from './keys';

/** Shorter than this, the same words are often said again. */
const SHORT_CHARS = 80;

/** Keys for a document whose messages have no ids, and whose earlier messages may be dropped from it. */
export class ContentKeys {
  private readonly occurrences = new Occurrences();
  private previous = '';

  constructor(private readonly sessionId: string) {}

  next(content: string): string {
    const hash = contentHash(this.sessionId, content, content.length < SHORT_CHARS ? this.previous : '');
    this.previous = content;
    return this.occurrences.keyFor(hash);
  }

  /** A summary is put among earlier messages, so it leaves the keys after it as they were. */
  ofSummary(summary: string): string {
    return contentHash(this.sessionId, 'summary', summary);
  }

  /** Some providers number their calls from 0 in each response. */
  ofCall(id: unknown, name: string, input: object): string {
    const content = JSON.stringify([id, name, input]);
    this.previous = content;
    return this.occurrences.keyFor(contentHash(this.sessionId, content));
  }
}
