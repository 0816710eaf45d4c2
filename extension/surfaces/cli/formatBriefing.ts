import { STALENESS_LABELS } from '../../core/origins/staleness';
import { betweenMarkers } from '../../core/text/ownOutput';
import { plural, shorten, withCommas } from '../../core/text/shorten';
import { localDay } from '../../core/time/dates';
import type { OutputOf } from '../../engine/operations';
import { minuteOf, table } from './format';
import { printable, style, type Printed } from './output';

export function formatBriefing(briefing: OutputOf<'brief'>): Printed {
  const { text, tokens, budget, warnings } = briefing;
  return {
    text,
    warnings,
    note: `${withCommas(tokens)} of ${plural(budget, 'token')} · ${describeRoom(briefing)}`,
  };
}

export function formatUsage(usage: OutputOf<'usage'>): Printed {
  if (!usage.session) return { note: 'This project has no session yet. Run "retrace ingest".' };
  const { session, model, usedTokens, remainingTokens, windowTokens, windowSource } = usage;
  const rows = [
    ['Session', `${session.id} (${shorten(session.title, 60)})`],
    ['Zone', describeRoom(usage)],
    ['Used', plural(usedTokens, 'token')],
    ['Remaining', plural(remainingTokens, 'token')],
    ['Window', `${plural(windowTokens, 'token')} (${[model, windowSource].filter(Boolean).join(', ')})`],
  ];
  return { text: table(undefined, rows) };
}

export function formatRoles({ roles }: OutputOf<'roles'>): Printed {
  const rows = roles.map(({ name, task, specialization, context, errors, notesLimit, reasoningFrom }) => [
    name,
    ...[task, specialization, context, errors].map((share) => `${share}%`),
    notesLimit,
    reasoningFrom.join(', '),
  ]);
  return { text: table(['Role', 'Task', 'Specialization', 'Context', 'Errors', 'Notes', 'Reasoning from'], rows) };
}

export function formatNotes({ notes }: OutputOf<'notes'>): Printed {
  if (notes.length === 0) return { note: 'No notes yet. Add one: retrace note add "…"' };
  const rows = notes.map(({ id, priority, group = '', file, text }) => [
    id,
    priority,
    group,
    shorten(file ? `${file}: ${text}` : text, 100),
  ]);
  return { text: table(['Id', 'Priority', 'Group', 'Note'], rows) };
}

export function formatErrors({ patterns, warnings }: OutputOf<'errors'>): Printed {
  if (patterns.length === 0)
    return { warnings, note: 'No known error. One is learnt when a command fails and later passes.' };
  const blocks = patterns.map(
    ({ id, error, solution, confidence, occurrences, staleness }) =>
      `${style.bold(printable(error))}\n${printable(solution)}\n${style.dim(`${id} · confidence ${confidence} · seen ${plural(occurrences, 'time')}${staleness ? ` · ${STALENESS_LABELS[staleness]}` : ''}`)}`,
  );
  return { text: betweenMarkers(blocks.join('\n\n')), warnings };
}

export function formatStrategies({ strategies, warnings }: OutputOf<'strategies'>): Printed {
  if (strategies.length === 0) return { warnings, note: 'No strategy fits. They come from sessions that ended well.' };
  const blocks = strategies.map(
    ({ insight, category, language, framework }) =>
      `${printable(insight)}\n${style.dim([category, language, framework].filter(Boolean).join(' · '))}`,
  );
  return { text: betweenMarkers(blocks.join('\n\n')), warnings };
}

export function formatRules({ rules, warnings }: OutputOf<'rules'>): Printed {
  if (rules.length === 0)
    return { warnings, note: 'No rule to suggest. They come from prompts such as "never push without asking".' };
  const blocks = rules.map(
    ({ id, text, quotations }) =>
      `${printable(text)}\n${style.dim(`${id} · said ${plural(quotations.length, 'time')}, last on ${minuteOf(quotations[0].time)}`)}`,
  );
  return {
    text: betweenMarkers(blocks.join('\n\n')),
    warnings,
    note: 'To have new sessions told one: retrace rules accept ID',
  };
}

export function formatFound({ facts, history, notes, errors, strategies, warnings }: OutputOf<'searchAll'>): Printed {
  const sections = Object.entries({
    Facts: facts?.map(
      ({ label, status, text, time }) =>
        `${localDay(Date.parse(time))} ${label}${status === 'current' ? '' : ` (${status})`}: ${text}`,
    ),
    History: history?.map(({ text }) => text),
    Notes: notes?.map(({ priority, text }) => `[${priority.toUpperCase()}] ${text}`),
    'Known errors': errors?.map(({ error, solution }) => `${error}\n${solution}`),
    Strategies: strategies?.map(({ insight }) => insight),
  }).flatMap(([name, entries = []]) => (entries.length > 0 ? [style.bold(name), ...entries.map(printable)] : []));
  return { text: sections.length > 0 ? betweenMarkers(sections.join('\n\n')) : undefined, warnings };
}

function describeRoom({ zone, usagePercent, isEstimate, isWindowGuess }: OutputOf<'brief' | 'usage'>): string {
  return `${zone}, ${usagePercent}% used${isEstimate || isWindowGuess ? ' (estimated)' : ''}`;
}
