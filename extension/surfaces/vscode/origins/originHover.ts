import * as vscode from 'vscode';
import type { FactItem } from '../../../core/facts/factItem';
import type { Origin } from '../../../core/origins/describeOrigins';
import { agentOf } from '../../../core/sessions/agents';
import { shorten } from '../../../core/text/shorten';
import { escaped } from '../chat/markdown';
import { doubtAbout } from '../display/factWording';
import { dayOf } from '../display/wording';
import type { Memories } from '../memory/memories';
import { placeOf, whyInputFor } from './place';

/** Other hovers show "Loading…" while any is pending. An answer that comes later is there for the next hover. */
const PATIENCE_MS = 200;
/** Short, since the request that it quotes may be forgotten meanwhile. */
const KEPT_MS = 5000;
const REQUEST_CHARS = 120;
const MAX_LINES = 20_000;
/** Room for a fact. */
const BUDGET = 400;

interface Told {
  origins: Origin[];
  facts: FactItem[];
}

export function registerOriginHover(memories: Memories): vscode.Disposable {
  let last:
    { key: string; askedAtMs: number; told: Promise<Told | undefined>; controller: AbortController } | undefined;
  return vscode.languages.registerHoverProvider(
    { scheme: 'file' },
    {
      async provideHover(document, position) {
        const line = document.lineAt(position);
        const isOn = vscode.workspace.getConfiguration('retrace').get('editor.originHover');
        if (!isOn || !/\w/.test(line.text) || document.lineCount > MAX_LINES) return undefined;
        const { kind, client } = memories.current;
        const place = placeOf(document, line.range);
        const key = `${kind} ${document.version} ${place}`;
        if (last?.key !== key || Date.now() - last.askedAtMs > KEPT_MS) {
          last?.controller.abort();
          const controller = new AbortController();
          const asked = client.run(
            'why',
            { ...whyInputFor(place, kind), budget: BUDGET },
            { signal: controller.signal },
          );
          last = {
            key,
            askedAtMs: Date.now(),
            controller,
            told: asked.then((reply) => (reply.ok ? reply.data : undefined)),
          };
        }
        const told = await Promise.race([
          last.told,
          new Promise<undefined>((resolve) => setTimeout(resolve, PATIENCE_MS)),
        ]);
        const origin = told?.origins.at(0);
        const fact = told?.facts.find((one) => !doubtAbout(one));
        return origin?.confidence === 'high' ? new vscode.Hover(textOf(origin, fact, place)) : undefined;
      },
    },
  );
}

/** Only the part that holds no transcript text is trusted to have a link. */
function textOf({ source, time, request }: Origin, fact: FactItem | undefined, place: string): vscode.MarkdownString[] {
  const argument = encodeURIComponent(JSON.stringify([place])).replace(
    /[()]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  const link = new vscode.MarkdownString(`${dayOf(time)} · [Why is this here?](command:retrace.why?${argument})`);
  link.isTrusted = { enabledCommands: ['retrace.why'] };
  return [
    ...(fact ? [new vscode.MarkdownString(escaped(`${fact.label}, ${dayOf(fact.time)}: ${fact.text}`))] : []),
    new vscode.MarkdownString(escaped(`${agentOf(source).label}, asked: “${shorten(request, REQUEST_CHARS)}”`)),
    link,
  ];
}
