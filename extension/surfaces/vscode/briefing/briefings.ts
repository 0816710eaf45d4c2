import { RetraceError, type Envelope } from '../../../core/envelope';
import type { InputOf, OutputOf } from '../../../engine/operations';
import type { Briefing } from '../../../engine/operations/brief';
import type { SessionEntry } from '../../../engine/operations/listings';
import { copy, open, sendToChat, type Excerpt } from '../display/delivery';
import type { Documents } from '../display/documents';
import type { Memory } from '../memory/memory';
import { notify } from '../display/notifications';
import { currentScope } from '../memory/scope';
import { dataOf } from '../upkeep/requests';
import type { EditorWindows } from './editorWindows';
import { zoneText } from './zoneWording';

export type BriefRequest = InputOf<'brief'>;
type Destination = 'clipboard' | 'chat' | 'document';
export type LiveUsage = OutputOf<'usage'> & { session: SessionEntry; liveUntilMs: number };

/** Briefings, handoffs and usage for any view. It asks the user nothing. */
export class Briefings {
  constructor(
    private readonly windows: EditorWindows,
    private readonly documents: Documents,
  ) {}

  /** The project's latest session, while it is recent. */
  async liveUsage(memory: Memory): Promise<LiveUsage | undefined> {
    const reply = await memory.client.run('usage', {
      ...currentScope(memory),
      editorWindows: await this.windows.get(),
    });
    if (!reply.ok || !reply.data.session) return undefined;
    const { session, liveUntilMs } = reply.data;
    return liveUntilMs > Date.now() ? { ...reply.data, session } : undefined;
  }

  /** Uses no note up. */
  preview(memory: Memory, request: BriefRequest, signal?: AbortSignal): Promise<Envelope<Briefing>> {
    return this.write(memory, { ...request, preview: true }, signal);
  }

  /** Reading a briefing in a document does not count as delivering its notes. */
  async deliver(memory: Memory, request: BriefRequest, to: Destination): Promise<void> {
    const briefing = await dataOf(this.write(memory, to === 'document' ? { ...request, preview: true } : request));
    const { text, tokens, warnings } = briefing;
    if (!text) throw new RetraceError('invalid-input', warnings.join(' '));
    const excerpt: Excerpt = {
      kind: 'briefing',
      title: 'Briefing',
      text,
      tokens,
      chunkIds: [],
      remark: zoneText(briefing),
      reread: async () => {
        const again = await this.preview(memory, request);
        return (again.ok && again.data.text) || undefined;
      },
    };
    if (to === 'document') await open(excerpt, memory.client, this.documents);
    else await (to === 'chat' ? sendToChat(excerpt) : copy(excerpt));
    if (warnings.length > 0) notify('Warning', `Retrace: ${warnings.join(' ')}`);
  }

  /** Tells of a session, by default the project's latest, for a chat that is still empty. */
  async copyHandoff(memory: Memory, sessionId?: string): Promise<void> {
    // `brief` takes an unknown id for a session that is yet to be indexed, and would tell of another.
    const { session } = await dataOf(
      memory.client.run('usage', sessionId ? { session: sessionId } : currentScope(memory)),
    );
    if (!session) return notify('Information', 'Retrace knows no session of this project to hand over yet.');
    await this.deliver(memory, { session: session.id, handoff: true, reasoning: 'medium' }, 'clipboard');
  }

  private async write(memory: Memory, request: BriefRequest, signal?: AbortSignal): Promise<Envelope<Briefing>> {
    const scope = request.session === undefined ? currentScope(memory) : {};
    return memory.client.run('brief', { ...scope, editorWindows: await this.windows.get(), ...request }, { signal });
  }
}
