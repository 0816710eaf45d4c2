import * as vscode from 'vscode';
import { failureOf, messageOf, type Envelope } from '../../../core/envelope';
import { asObject, asString, isObject } from '../../../core/json';
import { rewordOnRequest } from '../chat/reword';
import { notify } from '../display/notifications';
import { whyInputFor } from '../origins/place';
import { act, type Services } from './actions';
import { HostStateFeed } from './hostState';
import type { ExplorerOperation, HostMessage, Request, Route } from './protocol';
import { isRequest } from './validation';

const DONE: Envelope<null> = { ok: true, data: null };
const REFUSED: Envelope<never> = {
  ok: false,
  error: { code: 'invalid-input', message: 'The explorer may not ask for that. Reload the window and try again.' },
};

/** The host's end of one webview. Moving a view loads its page anew, and each page starts by saying `ready`. */
export class Connection implements vscode.Disposable {
  private readonly running = new Map<number, AbortController>();
  private readonly subscription: vscode.Disposable;
  /** Replies to an earlier page are dropped, since each numbers its requests from 0. */
  private pagesOpened = 0;
  private feed?: HostStateFeed;
  private pendingRoute?: Route;

  constructor(
    private readonly webview: vscode.Webview,
    private readonly services: Services,
  ) {
    this.subscription = vscode.Disposable.from(
      webview.onDidReceiveMessage((message: unknown) => void this.receive(message)),
      // Even a hidden page must hear of this, to clear what VS Code has saved of it.
      services.memories.own.client.subscribe(({ type }) => type === 'forgotten' && this.post({ type: 'changed' })),
    );
  }

  navigate(route: Route): void {
    if (this.pagesOpened > 0) this.post({ type: 'navigate', route });
    else this.pendingRoute = route;
  }

  /** A hidden page is told nothing, so it asks the engine nothing. It catches up when it is shown. */
  setVisible(isVisible: boolean): void {
    if (isVisible) {
      const { memories, windows } = this.services;
      this.feed ??= new HostStateFeed(memories, windows, (message) => this.post(message));
    } else {
      this.feed?.dispose();
      this.feed = undefined;
    }
  }

  dispose(): void {
    this.closePage();
    this.pagesOpened = 0;
    this.subscription.dispose();
  }

  private async receive(message: unknown): Promise<void> {
    if (!isRequest(message)) {
      this.services.log.warn('A message from the explorer was refused.');
      if (isObject(message) && typeof message.id === 'number')
        this.post({ type: 'reply', id: message.id, reply: REFUSED });
      return;
    }
    if (message.method === 'ready') this.openPage();
    const page = this.pagesOpened;
    const reply = await this.answer(message);
    if (page === this.pagesOpened) this.post({ type: 'reply', id: message.id, reply });
  }

  private openPage(): void {
    this.closePage();
    this.pagesOpened++;
    if (this.pendingRoute) this.navigate(this.pendingRoute);
    this.pendingRoute = undefined;
    this.setVisible(true);
  }

  private closePage(): void {
    for (const controller of this.running.values()) controller.abort();
    this.running.clear();
    this.setVisible(false);
  }

  private async answer(request: Request): Promise<Envelope<unknown>> {
    switch (request.method) {
      case 'ready':
        return DONE;
      case 'run':
        return this.run(request.id, request.params.name, request.params.input);
      case 'reword':
        return this.cancellable(request.id, (signal) =>
          rewordOnRequest(this.services.memories.current, request.params.query, signal).then(
            (data) => ({ ok: true, data }),
            (error: unknown) => ({ ok: false, error: { code: failureOf(error).code, message: messageOf(error) } }),
          ),
        );
      case 'cancel':
        this.running.get(request.params.requestId)?.abort();
        return DONE;
      default:
        try {
          await act(request, this.services);
          return DONE;
        } catch (thrown) {
          const error = failureOf(thrown);
          if (error.code !== 'cancelled') notify('Error', `Retrace could not do that. ${error.message}`);
          return { ok: false, error };
        }
    }
  }

  private run(id: number, name: ExplorerOperation, input: object): Promise<Envelope<unknown>> {
    const { kind, client } = this.services.memories.current;
    // Looking at a briefing must not use its notes up.
    const added =
      name === 'brief'
        ? { preview: true }
        : name === 'why'
          ? whyInputFor(asString(asObject(input).file) ?? '', kind)
          : {};
    return this.cancellable(id, (signal) => client.run(name, { ...input, ...added }, { signal }));
  }

  private async cancellable(
    id: number,
    work: (signal: AbortSignal) => Promise<Envelope<unknown>>,
  ): Promise<Envelope<unknown>> {
    const controller = new AbortController();
    this.running.set(id, controller);
    const reply = await work(controller.signal);
    if (this.running.get(id) === controller) this.running.delete(id);
    return reply;
  }

  private post(message: HostMessage): void {
    if (this.pagesOpened > 0) void this.webview.postMessage(message);
  }
}
