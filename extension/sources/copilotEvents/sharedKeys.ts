import type { Turn } from '../../core/sessions/session';
import type { TranscriptBatch } from '../../core/sessions/transcript';
import { Occurrences } from '../occurrences';
import { contentHash } from '../turns/keys';

/**
 * A chat's file and its event log have no id of a turn in common. This names turns by what both show: the prompt, and
 * the count of replies or of calls to the same tool since. A turn from one file then replaces its twin from the other.
 */
export class SharedKeys {
  private readonly keys = new Map<string, string>();
  private readonly occurrences = new Occurrences();
  private requestKey: string | undefined;

  /** Requests after this time keep their own keys. */
  constructor(private readonly untilMs: number) {}

  applyTo(batch: TranscriptBatch): TranscriptBatch {
    const sessions = batch.sessions.map((session) => {
      if (!session.parentId) return { ...session, turns: session.turns.map((turn) => this.renamed(session.id, turn)) };
      const parentTurnKey = this.keys.get(session.parentTurnKey ?? '');
      return parentTurnKey ? { ...session, parentTurnKey } : session;
    });
    return { ...batch, sessions };
  }

  private renamed(sessionId: string, turn: Turn): Turn {
    const key = this.keys.get(turn.key) ?? this.keyFor(sessionId, turn);
    this.keys.set(turn.key, key);
    return { ...turn, key };
  }

  private keyFor(sessionId: string, { key, kind, tool, text, timeMs }: Turn): string {
    // A request that the editor made by itself is a `tool` turn without a tool.
    const startsRequest = kind === 'prompt' ? !key.endsWith(':answer') : kind === 'tool' && !tool;
    if (!startsRequest) return this.requestKey ? this.occurrences.keyFor(`${this.requestKey}:${tool ?? kind}`) : key;
    this.requestKey = timeMs <= this.untilMs ? this.occurrences.keyFor(contentHash(sessionId, text)) : undefined;
    return this.requestKey ?? key;
  }
}
