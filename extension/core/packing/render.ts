import type { Lead } from '../answers/context';
import type { Passage } from '../indexing/corpus';
import { localDay } from '../time/dates';
import { CLOSING_MARKER, defuseMarkers, OPENING_MARKER } from '../text/ownOutput';
import { STALENESS_LABELS, type Staleness } from '../origins/staleness';
import { projectNameOf } from '../projects';
import { speakerOf, type TurnKind } from '../sessions/session';
import { shortIdOf } from '../sessions/shortId';
import { shorten } from '../text/shorten';

export const AFTER_ANSWER = 'Also relevant:';
const BEFORE_LEADS = 'Further leads (open one with show ID):';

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

/** The parts of a context, in order. The first two are the answer. */
export type Part = 'chain' | 'answer' | 'further';

export interface Entry {
  passage: Passage;
  part: Part;
  /** The place in the chain, from 1. */
  step?: number;
  /** Another entry, which speaks of the same matter later. */
  later?: Passage;
  staleness?: Staleness;
}

export interface Frame {
  namesProject: boolean;
  /** A line before the passages. */
  caveat?: string;
  /** The facts, which stand before them too. */
  facts?: string;
  leads: Lead[];
  stalenessOf?: (passage: Passage) => Staleness | undefined;
}

export function renderContext(entries: Entry[], { namesProject, caveat, facts, leads }: Frame): string {
  if (entries.length === 0 && !facts) return '';
  const steps = entries.filter(({ step }) => step !== undefined).length;
  const introduced = new Set<string>();
  let text = [OPENING_MARKER, caveat && defuseMarkers(caveat), facts].filter(Boolean).join('\n');
  let previous: Entry | undefined;
  for (const entry of entries) {
    const { passage, part, step, later, staleness } = entry;
    const isSamePlace = previous?.part === part && placeOf(previous.passage) === placeOf(passage);
    if (part === 'further' && previous && previous.part !== part) text += `\n\n${AFTER_ANSWER}`;
    if (!isSamePlace)
      text += `${previous || facts ? '\n' : ''}\n${headerOf(passage, namesProject, introduced.has(passage.session.id))}`;
    introduced.add(passage.session.id);
    const followsOn = isSamePlace && previous !== undefined && continues(passage, previous.passage);
    if (followsOn && step === undefined && !later && !previous?.later && staleness === previous?.staleness)
      text += passage.gap.length > 8 ? '\n' : passage.gap;
    else text += `\n${step === undefined ? '' : `[${step}/${steps}] `}${labelOf(passage, followsOn, entry)}`;
    text += passage.text;
    previous = entry;
  }
  const pointers = leads.map(
    ({ id, time, preview }) => `${id} ${localDay(Date.parse(time))} ${defuseMarkers(preview)}`,
  );
  return [text, ...(leads.length > 0 ? ['', BEFORE_LEADS, ...pointers] : []), CLOSING_MARKER].join('\n');
}

/** Passages of one place share a header. */
export function placeOf({ session, turn }: Passage): string {
  return `${session.id} ${localDay(turn.timeMs)}`;
}

/** The start of a first prompt says too little to be worth its tokens, so only a real title is given. */
export function headerOf({ session, turn }: Passage, namesProject: boolean, isRepeat: boolean): string {
  const start = `## ${localDay(turn.timeMs)} ${shortIdOf(session.id)}`;
  if (isRepeat) return start;
  const project = namesProject ? ` ${shorten(projectNameOf(session.project), TITLE_CHARS)}` : '';
  const title = session.hasTitle ? `: ${shorten(session.title, TITLE_CHARS)}` : '';
  const subject = session.parentId
    ? `: ${session.agentType ? `${shorten(session.agentType, TITLE_CHARS)} ` : ''}subagent`
    : title;
  return defuseMarkers(`${start}${project}${subject}`);
}

/** All that stands before a passage's own text. One that follows on from the passage before it needs no lead-in. */
export function labelOf(
  { turn, start, text, leadIn }: Passage,
  followsOn = false,
  { later, staleness }: Partial<Entry> = {},
): string {
  const isCall = speakerOf(turn.kind) === 'tool';
  const needed = followsOn ? undefined : leadIn && defuseMarkers(leadIn);
  const own = turn.outcome === 'failed' && turn.kind === 'command' ? 'Failed: $' : LABELS[turn.kind];
  const remark = later ? `earlier; see ${shortIdOf(later.session.id)}` : staleness && STALENESS_LABELS[staleness];
  const label = remark
    ? own.replace(':', ` (${remark}):`)
    : start > 0 && isCall && !needed && turn.kind !== 'edit'
      ? 'Output:'
      : own;
  // A fence, a table or indented code only reads as such from the start of a line.
  const separator = /^(?:\s|```|~~~|\|)/.test(needed ?? text) ? '\n' : ' ';
  return needed ? `${label}${separator}${needed}\n${isCall ? '…\n' : ''}` : `${label}${separator}`;
}

function continues(passage: Passage, previous: Passage): boolean {
  return passage.chunk === previous.chunk + 1 && passage.turn.key === previous.turn.key;
}
