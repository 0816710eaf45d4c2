import { episodesOf } from '../../../extension/core/learning/episodes';
import { runsOf } from '../../../extension/core/learning/runs';
import type { Turn } from '../../../extension/core/sessions/session';

type Draft = Omit<Turn, 'key' | 'timeMs'>;

export const pass = (text: string, output = ''): Draft => ({ kind: 'command', text, output, outcome: 'ok' });
export const fail = (text: string, output = ''): Draft => ({ kind: 'command', text, output, outcome: 'failed' });
export const reply = (text: string): Draft => ({ kind: 'reply', text });
export const edit = (path: string, output = '-old()\n+fresh()'): Draft => ({
  kind: 'edit',
  text: `Edit ${path}`,
  files: [`/shop/${path}`],
  output,
  outcome: 'ok',
});
export const turns = (...drafts: Draft[]): Turn[] =>
  drafts.map((draft, at) => ({ ...draft, key: `${at}`, timeMs: at }));

export function episodes(...drafts: Draft[]) {
  return episodesOf({ project: '/shop' }, turns(...drafts), runsOf(turns(...drafts)));
}
