import * as vscode from 'vscode';
import type { FactItem } from '../../../core/facts/factItem';
import { CHUNK_ID } from '../../../core/indexing/chunkId';
import { betweenMarkers } from '../../../core/text/ownOutput';
import { plural } from '../../../core/text/shorten';
import type { EngineClient } from '../child/engineClient';
import type { Documents } from './documents';
import { confirm, notify } from './notifications';

export const OPEN_CHAT = 'workbench.action.chat.open';

/** Recalled text on its way to the user: a whole context, one fact or passage, or a briefing. */
export interface Excerpt {
  kind: 'context' | 'fact' | 'passage' | 'briefing';
  title: string;
  /** Between Retrace's markers. */
  text: string;
  /** A passage's count leaves the markers out, and a single fact is not counted. */
  tokens?: number;
  chunkIds: string[];
  /** The turns that its facts quote. */
  factSources?: FactItem['sources'];
  /** Told after the size. */
  remark?: string;
  /** For text that rests on more than its chunks. */
  reread?: Reader;
}

export async function copy(excerpt: Excerpt): Promise<void> {
  await vscode.env.clipboard.writeText(excerpt.text);
  confirm(`copied ${sizeOf(excerpt)}`);
}

/** Fills the chat input and leaves the sending to the user. */
export async function sendToChat(excerpt: Excerpt): Promise<void> {
  const size = sizeOf(excerpt);
  if (!(await hasChat())) {
    await vscode.env.clipboard.writeText(excerpt.text);
    return notify('Information', `Chat is turned off or missing in this editor, so Retrace copied ${size}.`);
  }
  await vscode.commands.executeCommand(OPEN_CHAT, { query: excerpt.text, isPartialQuery: true });
  confirm(`put ${size} in the chat input`);
}

/** A passage opens with the rest of its turn. */
export async function open(excerpt: Excerpt, client: EngineClient, documents: Documents): Promise<void> {
  const reread =
    excerpt.reread ??
    (excerpt.kind === 'passage' ? shownReader(excerpt.chunkIds[0], client) : contextReader(excerpt, client));
  const text = await reread();
  if (text === undefined) return notify('Warning', 'Retrace could not read that from memory. Ask again.');
  const passage = excerpt.kind === 'passage' ? await passageOf(excerpt.chunkIds[0], client) : undefined;
  await documents.open({ title: excerpt.title, text, passage, reread }, client);
  confirm(`opened ${excerpt.kind === 'passage' ? 'the turn around ' : ''}${sizeOf(excerpt)}`);
}

export async function openSession(id: string, client: EngineClient, documents: Documents): Promise<void> {
  const reread = shownReader(id, client);
  const text = await reread();
  if (text === undefined) return notify('Warning', 'Retrace could not read that session from memory.');
  const passage = await passageOf(id, client);
  await documents.open({ title: passage ? 'Passage' : 'Session', text, passage, reread }, client);
}

async function passageOf(id: string, client: EngineClient): Promise<string | undefined> {
  const shown = CHUNK_ID.test(id) ? await client.run('show', { id }) : undefined;
  return shown?.ok ? shown.data.passage : undefined;
}

type Reader = () => Promise<string | undefined>;

function shownReader(id: string, client: EngineClient): Reader {
  return async () => {
    const shown = await client.run('show', { id });
    return shown.ok ? betweenMarkers(shown.data.text.trimEnd()) : undefined;
  };
}

/** A context stands as long as all that it quotes does: its passages, their sessions' titles, and its facts' turns. */
function contextReader({ chunkIds, factSources = [], text }: Excerpt, client: EngineClient): Reader {
  let first: string | undefined;
  return async () => {
    const turns = await Promise.all(chunkIds.map((id) => client.run('show', { id })));
    const quoted = await Promise.all(
      factSources.map(({ sessionId, turnKey }) => client.run('show', { id: sessionId, turn: turnKey })),
    );
    const now = JSON.stringify([turns.map((turn) => turn.ok && turn.data.title), quoted]);
    first ??= now;
    return [...turns, ...quoted].every(({ ok }) => ok) && now === first ? text : undefined;
  };
}

function sizeOf({ kind, tokens, remark }: Excerpt): string {
  if (tokens === undefined) return `a ${kind}`;
  return `${kind === 'context' ? '' : `a ${kind} of `}${plural(tokens, 'token')}${remark ? ` (${remark})` : ''}`;
}

async function hasChat(): Promise<boolean> {
  if (vscode.workspace.getConfiguration('chat').get('disableAIFeatures') === true) return false;
  return (await vscode.commands.getCommands(true)).includes(OPEN_CHAT);
}
