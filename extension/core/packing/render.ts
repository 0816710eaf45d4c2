import type { Passage } from '../indexing/corpus';
import { localDay } from '../time/dates';
import { CLOSING_MARKER, defuseMarkers, OPENING_MARKER } from '../text/ownOutput';
import { projectNameOf } from '../projects';
import type { TurnKind } from '../sessions/session';
import { shorten } from '../text/shorten';

export const AFTER_CHAIN = 'Also relevant:';

const TITLE_CHARS = 40;

const LABELS: Record<TurnKind, string> = {
  prompt: 'User:',
  reply: 'Agent:',
  command: '$',
  edit: 'Change:',
  read: 'Tool:',
  tool: 'Tool:',
  task: 'Task:',
  report: 'Report:',
  summary: 'Summary:',
  compaction: 'Compacted:',
  error: 'Error:',
};

export interface Entry {
  passage: Passage;
  /** The place in the chain, from 1. */
  step?: number;
}

export function renderContext(entries: Entry[], namesProject: boolean): string {
  if (entries.length === 0) return '';
  const steps = entries.filter(({ step }) => step !== undefined).length;
  let text = OPENING_MARKER;
  let previous: Entry | undefined;
  for (const entry of entries) {
    const { passage, step } = entry;
    const isSamePlace =
      previous &&
      placeOf(previous.passage) === placeOf(passage) &&
      (previous.step === undefined) === (step === undefined);
    if (previous?.step !== undefined && step === undefined) text += `\n\n${AFTER_CHAIN}`;
    if (!isSamePlace) text += `${previous ? '\n' : ''}\n${headerOf(passage, namesProject)}`;
    const followsOn = isSamePlace && step === undefined && previous && continues(passage, previous.passage);
    if (followsOn) text += passage.gap.length > 8 ? '\n' : passage.gap;
    else text += `\n${step === undefined ? '' : `[${step}/${steps}] `}${labelOf(passage)}`;
    text += passage.text;
    previous = entry;
  }
  return `${text}\n${CLOSING_MARKER}`;
}

/** Passages of one place share a header. */
export function placeOf({ session, turn }: Passage): string {
  return `${session.id} ${localDay(turn.timeMs)}`;
}

/** The start of a first prompt says too little to be worth its tokens, so only a real title is given. */
export function headerOf({ session, turn }: Passage, namesProject: boolean): string {
  const project = namesProject ? ` ${shorten(projectNameOf(session.project), TITLE_CHARS)}` : '';
  const title = session.hasTitle ? `: ${shorten(session.title, TITLE_CHARS)}` : '';
  const subject = session.parentId
    ? `: ${session.agentType ? `${shorten(session.agentType, TITLE_CHARS)} ` : ''}subagent`
    : title;
  return defuseMarkers(`## ${localDay(turn.timeMs)}${project}${subject}`);
}

export function labelOf({ turn, start, text }: Passage): string {
  const isOutput = start > 0 && (turn.kind === 'command' || turn.kind === 'tool');
  const label = isOutput
    ? 'Output:'
    : turn.outcome === 'failed' && turn.kind === 'command'
      ? 'Failed: $'
      : LABELS[turn.kind];
  // A fence, a table or indented code only reads as such from the start of a line.
  return /^(?:\s|```|~~~|\|)/.test(text) ? `${label}\n` : `${label} `;
}

function continues(passage: Passage, previous: Passage): boolean {
  return passage.chunk === previous.chunk + 1 && passage.turn.key === previous.turn.key;
}
