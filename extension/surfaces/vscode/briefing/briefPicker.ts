import * as vscode from 'vscode';
import type { Envelope } from '../../../core/envelope';
import { plural, shorten } from '../../../core/text/shorten';
import type { Briefing } from '../../../engine/operations/brief';
import type { Memory } from '../memory/memory';
import { OPEN, SEND_TO_CHAT, untilPressed } from '../palette/buttons';
import { LatestOnly } from '../palette/latestOnly';
import { answerTo, choose } from '../upkeep/choices';
import { dataOf } from '../upkeep/requests';
import { inert } from '../display/wording';
import type { Briefings, BriefRequest } from './briefings';
import { zoneText } from './zoneWording';

const TITLE_CHARACTERS = 50;

interface Item extends vscode.QuickPickItem {
  /** Absent on the row that changes the role. */
  request?: BriefRequest;
}

/** One pick: its text is the task, and each row is someone to brief. Enter alone copies a briefing for a new chat. */
export async function brief(memory: Memory, briefings: Briefings, task = '', chosenRole?: string): Promise<void> {
  void memory.indexing.keepCurrent();
  const [{ roles, defaultRole }, live] = await Promise.all([
    dataOf(memory.client.run('roles', {})),
    briefings.liveUsage(memory),
  ]);
  const role = chosenRole ?? defaultRole;
  const readers: Item[] = [{ label: '$(add) For a new chat', request: { role, used: 0 } }];
  if (live) {
    const description = inert(shorten(live.session.title, TITLE_CHARACTERS));
    readers.push({ label: '$(pulse) For the live session', description, request: { role, session: live.session.id } });
  }
  const roleRow: Item = { label: `$(person) Role: ${inert(role)}`, description: 'change…', alwaysShow: true };

  const pick = vscode.window.createQuickPick<Item>();
  const withTask = (request?: BriefRequest): BriefRequest => ({ ...request, query: task.trim() || undefined });
  const render = (previews: Envelope<Briefing>[]): void => {
    const activeLabel = pick.activeItems.at(0)?.label;
    const rows = readers.map((reader, at) => ({
      ...reader,
      detail: detailOf(previews.at(at)),
      buttons: [SEND_TO_CHAT, OPEN],
      alwaysShow: true,
    }));
    const items = [...rows, roleRow];
    pick.items = items;
    pick.activeItems = [items.find(({ label }) => label === activeLabel) ?? items[0]];
  };
  const previews = new LatestOnly<string, Envelope<Briefing>[]>(
    (_task, signal) => Promise.all(readers.map(({ request }) => briefings.preview(memory, withTask(request), signal))),
    (_task, answers) => render(answers),
  );
  pick.title = 'Retrace: Brief';
  pick.placeholder = 'Type the task, or nothing for where you left off. Enter copies the briefing.';
  pick.value = task;
  Object.assign(pick, { sortByLabel: false, matchOnLabel: false });
  pick.onDidChangeValue((value) => previews.ask((task = value)));
  render([]);
  previews.ask(task);

  const { item, button } = await answerTo(untilPressed(pick).finally(() => previews.cancel()));
  if (item.request) {
    const to = button === OPEN ? 'document' : button === SEND_TO_CHAT ? 'chat' : 'clipboard';
    return briefings.deliver(memory, withTask(item.request), to);
  }
  const choices = roles.map(({ name, context, notesLimit }) => ({
    label: name,
    description: `${context}% of the room for context · up to ${plural(notesLimit, 'note')}`,
    value: name,
  }));
  return brief(memory, briefings, task, await choose('Brief', 'Who is it for?', choices));
}

function detailOf(preview: Envelope<Briefing> | undefined): string {
  if (!preview) return 'Measuring…';
  if (!preview.ok) return inert(preview.error.message);
  const { tokens, noteIds, facts, items } = preview.data;
  const parts = [
    plural(tokens, 'token'),
    zoneText(preview.data),
    noteIds.length > 0 && plural(noteIds.length, 'note'),
    facts.length > 0 && plural(facts.length, 'fact'),
    items.length > 0 && plural(items.length, 'passage'),
  ];
  return parts.filter(Boolean).join(' · ');
}
