import { factLineOf } from '../../core/facts/factItem';
import { betweenMarkers } from '../../core/text/ownOutput';
import { plural, shorten } from '../../core/text/shorten';
import type { OutputOf } from '../../engine/operations';
import { printable, style, type Printed } from './output';

const LISTED_SESSIONS = 10;

export function formatFacts({ facts, total, conflicts, warnings }: OutputOf<'facts'>): Printed {
  const contradictions = conflicts.map(
    ({ earlier, later }) =>
      `You keep both "${shorten(earlier.text, 100)}" (${earlier.id}) and "${shorten(later.text, 100)}" (${later.id}). Agents are given only the second, until you drop or change one.`,
  );
  const all = [...warnings, ...contradictions];
  if (facts.length === 0)
    return { warnings: all, note: 'No fact matches. "retrace learn" learns them from your sessions.' };
  const entries = facts.map((fact) => {
    const head = `${style.bold(printable(fact.subject))} ${style.dim([fact.id, fact.verdict].filter(Boolean).join(' '))}`;
    return `${head}\n${printable(factLineOf(fact))}\n  ${style.dim(`“${printable(shorten(fact.sources[0].quote, 140))}”`)}`;
  });
  return {
    text: betweenMarkers(entries.join('\n\n')),
    warnings: all,
    note: `${facts.length} of ${plural(total, 'fact')}`,
  };
}

export function formatLearning({
  isEstimate,
  model,
  pending,
  summary,
  problems,
  warnings,
}: OutputOf<'learn'>): Printed {
  if (!isEstimate || pending.length === 0)
    return {
      text: summary,
      warnings: [...warnings, ...problems.map(({ file, message }) => `Session ${file}: ${message}`)],
    };
  const more = pending.length - LISTED_SESSIONS;
  const lines = [
    ...pending
      .slice(0, LISTED_SESSIONS)
      .map(({ title, tokens }) => `${String(tokens).padStart(7)}  ${printable(shorten(title, 70))}`),
    ...(more > 0 ? [`${' '.repeat(9)}… and ${more} more`] : []),
  ];
  const next = model ? `They go to: ${printable(model)}` : 'Name your model with --model COMMAND.';
  return {
    text: `${lines.join('\n')}\n\n${summary} ${next}`,
    warnings,
    note: model ? 'Nothing has been sent. --yes does that.' : undefined,
  };
}

export function formatRequest({ request, warnings }: OutputOf<'nextToLearn'>): Printed {
  return {
    text: request ? `Request ${printable(request.id)}\n${request.text}` : 'Nothing is left to learn.',
    warnings,
  };
}
