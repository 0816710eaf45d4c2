import { betweenMarkers } from '../../../core/text/ownOutput';
import type { Context, ContextItem } from '../../../core/answers/context';
import type { Envelope, Failure } from '../../../core/envelope';
import type { FactItem } from '../../../core/facts/factItem';
import { speakerOf, type TurnKind } from '../../../core/sessions/session';
import { plainText } from '../../../core/text/plainText';
import { plural, shorten } from '../../../core/text/shorten';
import type { CommandId } from '../commandId';
import type { Excerpt } from '../display/delivery';
import { doubtAbout } from '../display/factWording';
import { dayOf, inert } from '../display/wording';

export type Mode = 'recall' | 'search' | 'predict';

export interface Question {
  query: string;
  /** The folder whose project is asked. Absent for all projects. */
  folder?: string;
  /** Other wordings, once the user has had the question reworded. */
  also?: string[];
  /** Set once the user has asked for more, which also unfolds what follows the answer. */
  budget?: number;
}

export interface Answer {
  /** Absent while the question is empty. */
  reply?: Envelope<Context>;
  /** Why there may be nothing to find. */
  store: 'filled' | 'filling' | 'empty' | 'sample';
}

/** What Enter does on a row. */
export type RowAction =
  | { type: 'copy'; excerpt: Excerpt }
  | { type: 'ask'; query: string }
  | { type: 'widen' }
  | { type: 'more'; budget: number }
  | { type: 'command'; command: CommandId; argument?: unknown };

export interface Row {
  /** The same for the same row in a later answer. */
  key: string;
  label: string;
  description?: string;
  detail?: string;
  action?: RowAction;
}

const LABEL_CHARACTERS = 160;
/** A row does not wrap, and the picker shows about this much of a line. */
const NOTICE_CHARACTERS = 80;
const FACT_CHARACTERS = 72;
const RELATED_ROWS = 4;

const SAMPLE_QUESTIONS = [
  'why did we store money as integer cents?',
  'how did we fix the duplicate reminder emails?',
  'what made the due date test fail?',
];

const KINDS: Record<TurnKind, { icon: string; name: string }> = {
  prompt: { icon: 'account', name: 'You' },
  reply: { icon: 'sparkle', name: 'Agent' },
  command: { icon: 'terminal', name: 'Command' },
  edit: { icon: 'edit', name: 'Edit' },
  read: { icon: 'file', name: 'Read' },
  tool: { icon: 'tools', name: 'Tool' },
  task: { icon: 'git-branch', name: 'Subagent task' },
  report: { icon: 'git-merge', name: 'Subagent report' },
  summary: { icon: 'note', name: 'Summary' },
  compaction: { icon: 'fold', name: 'Compaction' },
  error: { icon: 'error', name: 'Error' },
};

/** The picker's rows. The first is what Enter should do. */
export function rowsFor(question: Question, { reply, store }: Answer): Row[] {
  if (reply?.ok && reply.data.text) {
    const context = reply.data;
    return [
      contextRow(context, question),
      ...context.warnings.map((warning) => notice('warning', warning)),
      ...context.facts.map(factRow),
      ...context.items
        .filter(({ isFurther }) => !isFurther || question.budget !== undefined)
        .map((item) => passageRow(item, question)),
      ...moreRows(context, question),
      ...(context.relatedTerms ?? []).slice(0, RELATED_ROWS).map((term) => relatedRow(term, question)),
    ];
  }
  if (reply && !reply.ok && reply.error.code !== 'unknown-project') return failureRows(reply.error, question);
  if (store === 'filling') return [notice('loading~spin', 'Reading your history. Answers appear as it is indexed.')];
  if (store === 'empty') return emptyStoreRows();
  if (!reply) return store === 'sample' ? sampleRows() : [notice('info', 'Type a question, an error or a file name.')];

  const reasons = reply.ok ? reply.data.warnings : [reply.error.message];
  const notices = (reasons.length > 0 ? reasons : ['Nothing found. Try other words.']).map((text) =>
    notice('info', text),
  );
  // More projects cannot help when what was found did not fit.
  if (question.folder === undefined || (reply.ok && reply.data.dropped.length > 0)) return notices;
  const detail = reply.ok ? 'Nothing was found in this one.' : 'No session has been recorded in this folder yet.';
  const widen: Row = { key: 'widen', label: '$(globe) Look in all projects', detail, action: { type: 'widen' } };
  return reply.ok ? [widen, ...notices] : [widen];
}

function contextRow(
  { text, tokens, budget, facts, items, dropped, quality, semantic }: Context,
  { query, also }: Question,
): Row {
  const factSources = facts.flatMap(({ sources }) => sources);
  const sessions = new Set([...factSources, ...items].map(({ sessionId }) => sessionId));
  const contents = [
    facts.length > 0 && plural(facts.length, 'fact'),
    items.length > 0 && plural(items.length, 'passage'),
  ];
  const match = { high: 'good match', medium: 'fair match', low: 'weak match' }[quality.level];
  return {
    key: 'context',
    label: '$(copy) Copy all',
    description: `${tokens.toLocaleString('en-US')} of ${plural(budget, 'token')}`,
    detail: joined(
      `${contents.filter(Boolean).join(' and ')} from ${plural(sessions.size, 'session')}`,
      match,
      dropped.length > 0 && `${dropped.length} left out`,
      !semantic && 'keywords only',
      also && 'reworded',
    ),
    action: {
      type: 'copy',
      excerpt: { kind: 'context', title: query, text, tokens, chunkIds: items.map(({ id }) => id), factSources },
    },
  };
}

/** A row does not wrap, so the statement runs on into the second line. */
function factRow(fact: FactItem): Row {
  const { id, label, text, time, sources } = fact;
  const doubt = doubtAbout(fact);
  const lead = `${dayOf(time)} · ${label}${doubt ? ` (${doubt})` : ''}: `;
  return {
    ...notice(doubt ? 'warning' : 'lightbulb', lead + plainText(text), FACT_CHARACTERS),
    key: `fact ${id}`,
    action: {
      type: 'copy',
      excerpt: { kind: 'fact', title: '', text: betweenMarkers(lead + text), chunkIds: [], factSources: sources },
    },
  };
}

function passageRow(item: ContextItem, { folder }: Question): Row {
  const { icon, name } = KINDS[item.kind];
  const step = item.step === undefined ? '' : `${item.step}. `;
  const day = dayOf(item.time);
  const project = folder === undefined && item.project.split(/[/\\]/).findLast(Boolean);
  const role = item.role !== undefined && item.role !== 'detail' && item.role[0].toUpperCase() + item.role.slice(1);
  const line = speakerOf(item.kind) === 'tool' ? item.text : plainText(item.text);
  const facts = joined(
    role,
    item.laterId && 'Earlier',
    name,
    item.agent !== 'main' && item.agent,
    plural(item.tokens, 'token'),
    day,
    project,
  );
  return {
    key: item.id,
    label: `$(${icon}) ${step}${inert(shorten(line, LABEL_CHARACTERS))}`,
    detail: inert(shorten(joined(facts, plainText(item.sessionTitle)), LABEL_CHARACTERS)),
    action: {
      type: 'copy',
      // A tab cannot be renamed, so its title holds nothing that could be forgotten.
      excerpt: {
        kind: 'passage',
        title: `Turn of ${day}`,
        text: betweenMarkers(item.leadIn ? `${item.leadIn}\n${item.text}` : item.text),
        tokens: item.tokens,
        chunkIds: [item.id],
      },
    },
  };
}

function moreRows({ items, budget, moreBudget }: Context, question: Question): Row[] {
  const folded = question.budget === undefined ? items.filter(({ isFurther }) => isFurther).length : 0;
  if (folded === 0 && moreBudget === undefined) return [];
  const description = joined(
    folded > 0 && `${plural(folded, 'passage')} folded`,
    moreBudget !== undefined && `up to ${plural(moreBudget, 'token')}`,
  );
  return [
    { key: 'more', label: '$(unfold) Show more', description, action: { type: 'more', budget: moreBudget ?? budget } },
  ];
}

function relatedRow(term: string, { query }: Question): Row {
  const action: RowAction = { type: 'ask', query: `${query.trimEnd()} ${term}` };
  return { key: `related ${term}`, label: `$(add) ${inert(term)}`, description: 'add this related word', action };
}

function failureRows({ message }: Failure, { query }: Question): Row[] {
  return [
    { ...notice('error', message), action: { type: 'ask', query } },
    commandRow('$(output) Show the log', 'retrace.showLog'),
  ];
}

function emptyStoreRows(): Row[] {
  return [
    notice('info', 'No history yet. Chat with a coding agent, and Retrace will find the transcript.'),
    commandRow('$(beaker) Try the sample history', 'retrace.openSample'),
    commandRow('$(sync) Look for transcripts again', 'retrace.indexNow'),
  ];
}

function sampleRows(): Row[] {
  return [
    ...SAMPLE_QUESTIONS.map((query): Row => ({
      key: query,
      label: `$(question) ${query}`,
      action: { type: 'ask', query },
    })),
    {
      key: 'facts',
      label: '$(lightbulb) See the facts that it has learnt',
      action: { type: 'command', command: 'retrace.openExplorer', argument: { view: 'facts' } },
    },
    commandRow('$(close) Leave the sample', 'retrace.leaveSample'),
  ];
}

function commandRow(label: string, command: CommandId): Row {
  return { key: command, label, action: { type: 'command', command } };
}

/** A long message runs on into the second line, from the end of its first sentence if that is near enough. */
function notice(icon: string, message: string, characters = NOTICE_CHARACTERS): Row {
  const text = inert(message.replace(/\s+/g, ' '));
  const head = text.slice(0, characters);
  const cut = text === head ? text.length : head.lastIndexOf('. ') + 1 || head.lastIndexOf(' ') + 1 || head.length;
  return { key: text, label: `$(${icon}) ${text.slice(0, cut).trim()}`, detail: text.slice(cut).trim() || undefined };
}

function joined(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(' · ');
}
