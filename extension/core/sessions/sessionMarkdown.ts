import { localMinute } from '../time/dates';
import type { Turn, TurnKind } from './session';
import type { SessionInfo } from './sessionInfo';
import { fenced, inertLine, inertMarkdown } from '../text/inertMarkdown';
import { withoutInvisible } from '../text/invisibleText';
import { shorten } from '../text/shorten';

const HEADINGS: Record<TurnKind, string> = {
  prompt: 'User',
  reply: 'Agent',
  command: 'Command',
  edit: 'Edit',
  read: 'Read',
  tool: 'Tool',
  task: 'Task for a subagent',
  report: 'Report of a subagent',
  summary: 'Summary',
  compaction: 'Context compacted',
  error: 'Model error',
};

const FENCED: Partial<Record<TurnKind, string>> = { command: 'console', edit: 'diff', read: 'text', tool: 'text' };

/** A session, or some turns of it, as a Markdown document in which the transcript's text stays text. */
export function sessionMarkdown(session: SessionInfo, turns: Turn[]): string {
  const facts = [session.source, session.project, session.branch, session.parentId && `${session.actor} subagent`];
  const origin = session.forkedFrom ? `. Its earlier turns are in session ${session.forkedFrom}.` : '';
  const head = [
    `# ${inertLine(shorten(session.title, 200))}`,
    inertLine(facts.filter(Boolean).join(' · ')),
    inertLine(`Session ${session.id}${origin}`),
  ];
  return `${[...head, ...turns.map(turnMarkdown)].join('\n\n')}\n`;
}

function turnMarkdown({ kind, timeMs, text, output, outcome, exitCode }: Turn): string {
  const result = outcome && outcome !== 'ok' ? ` · ${outcome}${exitCode ? ` (exit ${exitCode})` : ''}` : '';
  const heading = `## ${HEADINGS[kind]} · ${localMinute(timeMs)}${result}`;
  const body = [kind === 'command' ? `$ ${text}` : text, output].filter(Boolean).join('\n');
  const language = FENCED[kind];
  return body ? `${heading}\n\n${language ? fenced(withoutInvisible(body), language) : inertMarkdown(body)}` : heading;
}
