import { shorten } from '../text/shorten';
import type { Turn } from './session';

const TITLE_CHARS = 80;
const READ_CHARS = 20_000;
const LEADING_TAG = /^<([a-z][\w:-]{0,40})(?: [^<>\n]{0,300})?>/i;
/** "Implement the following plan:", and then the plan's own heading. */
const LEAD_IN_TO_HEADING = /^[^\n]{0,80}:\s*\n#{1,3} +(?:(?:implementation )?plan\b[:\s–—-]*(?=\S))?/i;

/** What a session was about, by the first request that the agent worked on. */
export function openingOf(turns: Turn[]): string {
  const requests = requestsIn(turns);
  const opening = requests.find(({ kind }) => kind === 'prompt') ?? requests.at(0);
  const fallback = turns.find(({ kind, text }) => (kind === 'prompt' || kind === 'task') && text.trim()) ?? turns.at(0);
  return shorten(subjectOf((opening ?? fallback)?.text ?? ''), TITLE_CHARS);
}

/** Without slash commands that say nothing: a bare one such as `/clear`, and one such as `/model opus` that no model answered. */
export function requestsIn(turns: Turn[]): Turn[] {
  return turns.filter(({ kind, text }, at) => {
    if ((kind !== 'prompt' && kind !== 'task') || !text.trim() || /^\/\S+\s*$/.test(text)) return false;
    const next = turns.at(at + 1)?.kind ?? 'prompt';
    return !/^\/[\w:-]+ /.test(text) || (next !== 'prompt' && next !== 'compaction');
  });
}

/** A request without what stands before its subject: tagged blocks, and the line that introduces a plan. */
export function subjectOf(request: string): string {
  let text = request.slice(0, READ_CHARS).trim();
  for (let tag = LEADING_TAG.exec(text); tag; tag = LEADING_TAG.exec(text)) {
    const close = text.indexOf(`</${tag[1]}>`);
    const rest = close < 0 ? '' : text.slice(close + tag[1].length + 3).trim();
    if (close < 0) break;
    text = rest || text.slice(tag[0].length, close).trim();
  }
  const leadIn = LEAD_IN_TO_HEADING.exec(text)?.[0];
  if (leadIn) return text.slice(leadIn.length).split('\n', 1)[0];
  return text.replace(/^Implement the following plan:\s*(?=\S)/, '');
}

/** Some agents state the start of the first prompt as a title, whatever that is. */
export function isTellingTitle(title: string | undefined): title is string {
  return (
    !!title &&
    !/^(?:<[a-z][\w:-]*[ >]|\/[a-z-]+(?: \S+)?$|Implement the following plan|# Files mentioned|\{\s*"|(?:New|Untitled) (?:session|chat)\b)/i.test(
      title,
    )
  );
}
