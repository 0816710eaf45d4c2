import { agentOf } from '../../core/sessions/agents';
import { betweenMarkers } from '../../core/text/ownOutput';
import { plural } from '../../core/text/shorten';
import type { OutputOf } from '../../engine/operations';
import { minuteOf, table } from './format';
import { printable, style, type Printed } from './output';

export function formatConnecting({
  changes,
  isApplied,
  agents,
  problems,
  nextSteps,
  textToCopy,
}: OutputOf<'connect'>): Printed {
  const warnings = problems.map(({ file, message }) => `${file}: ${message}`);
  if (agents.length === 0) return { text: 'Found no agent. Name one, as in: retrace connect claude-code' };
  const rows = changes.map(({ agent, file, summary }) => [agentOf(agent).label, file, summary]);
  const isPending = !isApplied && (changes.length > 0 || textToCopy !== undefined);
  const parts = [
    rows.length > 0 && table(['Agent', 'File', isApplied ? 'Done' : 'Change'], rows),
    rows.length + problems.length + nextSteps.length === 0 && 'There is nothing to change.',
    ...(isPending
      ? [textToCopy && 'Write a launcher into the store, for a server that you add yourself.']
      : [nextSteps.join('\n'), textToCopy]),
  ];
  return {
    text: parts.filter(Boolean).join('\n\n'),
    warnings,
    note: isPending ? 'Nothing has been changed yet. --yes does it without asking.' : undefined,
  };
}

/** For the status. The faults themselves are among its problems. */
export function connectionAdvice(sources: OutputOf<'status'>['sources']): string {
  const broken = sources.filter(({ connectionFaults }) => connectionFaults?.length).map(({ id }) => id);
  const unskilled = sources.filter(({ id, lacksSkill }) => lacksSkill && !broken.includes(id)).map(({ id }) => id);
  return [
    ...sources.flatMap(({ label, connectionNotes = [] }) => connectionNotes.map((note) => `${label}: ${note}`)),
    ...(broken.length > 0 ? [`To mend what is broken, run: retrace connect ${broken.join(' ')}`] : []),
    ...(unskilled.length > 0
      ? [`To add the skill that learns facts, run: retrace connect ${unskilled.join(' ')}`]
      : []),
  ].join('\n');
}

export function formatActivity({ entries }: OutputOf<'activity'>): Printed {
  if (entries.length === 0)
    return { note: 'No agent has been given anything in this project. "retrace connect" sets that up.' };
  const blocks = entries.map(({ time, agent, why, tokens, given }) =>
    [
      style.bold(printable(`${minuteOf(time)} · ${agent} · ${why} · ${plural(tokens, 'token')}`)),
      ...given.map(
        ({ kind, id, preview, isMuted }) =>
          `  ${kind === 'standing' ? '' : style.dim(`${id} `)}${isMuted ? '(not useful) ' : ''}${printable(preview)}`,
      ),
    ].join('\n'),
  );
  return { text: betweenMarkers(blocks.join('\n\n')), note: 'To stop one coming back: retrace activity mute ID' };
}
