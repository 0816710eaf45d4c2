import * as vscode from 'vscode';
import { messageOf } from '../../../core/envelope';
import { pinPassage } from '../briefing/addNote';
import { NO_MODEL_TO_REWORD, rewordOnRequest } from '../chat/reword';
import { currentFolder } from '../memory/currentFolder';
import { copy, open, sendToChat } from '../display/delivery';
import type { Documents } from '../display/documents';
import { routeToSource } from '../display/factWording';
import type { Memory } from '../memory/memory';
import { notify } from '../display/notifications';
import { scopeOf } from '../memory/scope';
import { inert } from '../display/wording';
import { button, OPEN, SEND_TO_CHAT } from './buttons';
import { LatestOnly } from './latestOnly';
import { rowsFor, type Answer, type Mode, type Question, type Row, type RowAction } from './rows';

type Item = Row & vscode.QuickPickItem;

const WORDING: Record<Mode, { title: string; placeholder: string }> = {
  recall: { title: 'Recall', placeholder: 'Ask how or why something was done. Enter copies the story.' },
  search: { title: 'Search', placeholder: 'Search your past sessions. Enter copies the best passages.' },
  predict: { title: 'Predict', placeholder: 'Say how things stand. Enter copies what came next the last time.' },
};

const PIN = button('pin', 'Pin as a Note');
const FORGET = button('trash', 'Forget…');
const REWORD = button('sparkle', 'Reword with Copilot');
const TO_ALL_PROJECTS = button('globe', 'Look in All Projects');
const TO_THIS_PROJECT = button('root-folder', 'Look in This Project Only');

/** One showing of the quick pick that answers as the user types. */
export class Picker {
  private readonly pick = vscode.window.createQuickPick<Item>();
  private readonly answers = new LatestOnly<Question, Answer>(
    (question, signal) => this.answer(question, signal),
    (question, answer) => this.render(question, answer),
  );
  private readonly home?: vscode.WorkspaceFolder;
  private question: Question;
  /** The question that the rows on show answer. */
  private answered?: Question;
  private shownRowsJson = '';
  /** Set when Enter came before the answer, with the row that was then on top. */
  private earlyEnter?: { key?: string };
  private isOpen = true;
  private rewording?: AbortController;

  constructor(
    private readonly mode: Mode,
    private readonly memory: Memory,
    private readonly documents: Documents,
  ) {
    this.home = memory.kind === 'sample' ? undefined : currentFolder();
    this.question = { query: '', folder: this.home?.uri.fsPath };
  }

  show(query: string): void {
    const { pick, memory } = this;
    pick.placeholder = WORDING[this.mode].placeholder;
    pick.value = query;
    pick.matchOnDescription = pick.matchOnDetail = false;
    // Otherwise rows that contain the typed text jump to the top. The stable typings lack this switch, so `render`
    // also picks the active row itself: an editor without the switch would differ in order alone.
    Object.assign(pick, { sortByLabel: false });

    const engineEvents = memory.client.subscribe(({ type }) => {
      if (type === 'changed') this.refresh();
    });
    pick.onDidChangeValue((value) => {
      if (value !== this.question.query) this.askAnew(value);
    });
    pick.onDidTriggerButton((pressed) =>
      pressed === REWORD
        ? this.reword()
        : this.ask({ folder: pressed === TO_THIS_PROJECT ? this.home?.uri.fsPath : undefined }),
    );
    pick.onDidAccept(() => {
      const row = pick.selectedItems.at(0);
      // A row below the first was chosen on purpose, even if a newer answer is on its way.
      if (row && pick.items.indexOf(row) > 0) return this.accept(row.action);
      // While the rows are being replaced, the selection is empty or is one of the old ones.
      const first = pick.items.at(0);
      if (this.answered !== this.question) this.earlyEnter = { key: row?.key };
      else if (first?.action?.type === 'copy' || first?.key === row?.key) this.accept(first?.action);
    });
    pick.onDidTriggerItemButton(({ item: { action }, button: pressed }) => {
      if (action?.type !== 'copy') return;
      const { excerpt } = action;
      this.finish(() => {
        if (pressed === FORGET) return vscode.commands.executeCommand('retrace.forget', { chunk: excerpt.chunkIds[0] });
        if (pressed === OPEN && excerpt.kind === 'fact' && excerpt.factSources)
          return vscode.commands.executeCommand('retrace.openExplorer', routeToSource(excerpt.factSources[0]));
        if (pressed === PIN) return pinPassage(memory, excerpt.chunkIds[0]);
        return pressed === OPEN ? open(excerpt, memory.client, this.documents) : sendToChat(excerpt);
      });
    });
    pick.onDidHide(() => {
      this.isOpen = false;
      this.answers.cancel();
      this.rewording?.abort();
      engineEvents.dispose();
      pick.dispose();
    });

    void memory.client.run('warmUp', scopeOf(this.question));
    void memory.indexing.keepCurrent().then(() => this.refresh());
    this.ask({ query });
    pick.show();
  }

  private ask(change: Partial<Question>): void {
    this.question = { ...this.question, ...change };
    this.earlyEnter = undefined;
    this.rewording?.abort();
    const isWide = this.question.folder === undefined;
    const scope = this.memory.kind === 'sample' ? 'the sample history' : isWide ? 'all projects' : this.home?.name;
    this.pick.title = inert(`Retrace: ${WORDING[this.mode].title} in ${scope}`);
    const toggle = isWide ? TO_THIS_PROJECT : TO_ALL_PROJECTS;
    const buttons = this.home ? [REWORD, toggle] : [REWORD];
    if (this.pick.buttons.at(-1) !== buttons.at(-1)) this.pick.buttons = buttons;
    this.pick.busy = true;
    this.answers.ask(this.question);
  }

  private askAnew(query: string): void {
    this.ask({ query, also: undefined, budget: undefined });
  }

  private async reword(): Promise<void> {
    const { query } = this.question;
    if (!query.trim()) return;
    if (!(await this.memory.models.settled())) return this.rewordOnceChosen(query);
    this.rewording?.abort();
    const { signal } = (this.rewording = new AbortController());
    // VS Code may ask for consent in a dialog, which takes the focus.
    this.pick.busy = this.pick.ignoreFocusOut = true;
    try {
      const also = await rewordOnRequest(this.memory, query, signal);
      if (!signal.aborted) this.ask({ also });
    } catch (error) {
      if (signal.aborted) return;
      this.pick.busy = false;
      notify('Warning', `Retrace could not reword the question. ${messageOf(error)}`);
    } finally {
      if (this.isOpen) this.pick.ignoreFocusOut = false;
    }
  }

  /** The list of models takes the picker's place, so a new one goes on. */
  private async rewordOnceChosen(query: string): Promise<void> {
    const model = await this.memory.models.ask().catch(() => 'dismissed');
    if (!model) return notify('Warning', `Retrace could not reword the question. ${NO_MODEL_TO_REWORD}`);
    const next = new Picker(this.mode, this.memory, this.documents);
    next.question = this.question;
    next.show(query);
    if (model !== 'dismissed') await next.reword();
  }

  private refresh(): void {
    if (this.isOpen) this.answers.ask(this.question);
  }

  private async answer(question: Question, signal: AbortSignal): Promise<Answer> {
    const { client, kind } = this.memory;
    const { query, also, budget } = question;
    const input = { query, also, budget, related: true, ...scopeOf(question) };
    const reply = input.query.trim() ? await client.run(this.mode, input, { signal }) : undefined;
    if (reply?.ok && reply.data.text) return { reply, store: 'filled' };
    if (!reply && kind === 'sample') return { store: 'sample' };

    const stats = await client.run('stats', {}, { signal });
    if (!stats.ok) return { reply: reply ?? stats, store: 'filled' };
    if (stats.data.sessions > 0) return { reply, store: 'filled' };
    return { reply, store: this.memory.indexing.isFirstReading ? 'filling' : 'empty' };
  }

  private render(question: Question, answer: Answer): void {
    const rows = rowsFor(question, answer);
    const rowsJson = JSON.stringify(rows);
    // A refresh leaves the user on the row they had reached.
    const activeKey =
      this.answered === question ? this.pick.activeItems.at(0)?.key : this.firstUnfoldedIn(question, rows);
    if (rowsJson !== this.shownRowsJson || this.answered !== question) {
      const items = rows.map(toItem);
      this.pick.keepScrollPosition = this.answered === question;
      this.pick.items = items;
      this.pick.activeItems = [items.find(({ key }) => key === activeKey) ?? items[0]];
    }
    this.shownRowsJson = rowsJson;
    this.answered = question;
    this.pick.busy = false;

    const { earlyEnter } = this;
    if (!earlyEnter || answer.store === 'filling') return;
    this.earlyEnter = undefined;
    // An early Enter asks for the answer. It does not choose a row that the user has not seen.
    if (rows[0].action?.type === 'copy' || rows[0].key === earlyEnter.key) this.accept(rows[0].action);
  }

  /** After "Show more", the user goes on from the first passage that is new. */
  private firstUnfoldedIn({ query, budget }: Question, rows: Row[]): string | undefined {
    if (query !== this.answered?.query || budget === this.answered.budget) return undefined;
    return rows.find(({ key }) => !this.pick.items.some((item) => item.key === key))?.key;
  }

  private accept(action: RowAction | undefined): void {
    switch (action?.type) {
      case 'copy':
        return this.finish(() => copy(action.excerpt));
      case 'command':
        return this.finish(() => vscode.commands.executeCommand(action.command, action.argument));
      case 'widen':
        return this.ask({ folder: undefined });
      case 'ask':
        this.pick.value = action.query;
        return this.askAnew(action.query);
      case 'more':
        return this.ask({ budget: action.budget });
      case undefined:
        return;
    }
  }

  private finish(act: () => Thenable<unknown>): void {
    this.pick.hide();
    act().then(undefined, (error: unknown) => notify('Error', `Retrace could not do that: ${messageOf(error)}`));
  }
}

function toItem(row: Row): Item {
  const excerpt = row.action?.type === 'copy' ? row.action.excerpt : undefined;
  const buttons = excerpt ? [SEND_TO_CHAT, OPEN, ...(excerpt.kind === 'passage' ? [PIN, FORGET] : [])] : [];
  return { ...row, alwaysShow: true, buttons };
}
