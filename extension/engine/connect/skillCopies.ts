// Installing and removing the skill, of which one copy may serve several agents.
import { existsSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { AgentId } from '../../core/sessions/agents';
import { realPathOf } from '../scope/projectRoots';
import type { Before } from './connectionRecord';
import type { Rewrite } from './placing';
import { firstToMake, targetOf, textIn } from './othersFiles';
import type { Setup } from './setups';
import { isUneditedSkill } from './skill';

interface SkillCopy {
  file: string;
  readers: AgentId[];
}

/** People link one agent's folder of skills to another's, which makes one copy of two. */
export function skillCopiesOf(setups: Map<AgentId, Setup>): SkillCopy[] {
  const byFolder = new Map<string, SkillCopy>();
  for (const [agent, { skillFile }] of setups) {
    const folder = realPlaceOf(dirname(skillFile));
    const copy = byFolder.get(folder) ?? { file: skillFile, readers: [] };
    byFolder.set(folder, { ...copy, readers: [...copy.readers, agent] });
  }
  return [...byFolder.values()];
}

/** Whether the user wrote the file, or has edited ours. */
export function isUsersSkill(file: string): boolean {
  try {
    return existsSync(file) && !isUneditedSkill(textIn(file) ?? '');
  } catch {
    return true;
  }
}

export function planAddingSkill(file: string, skill: string, known: Before | undefined): Rewrite {
  const from = textIn(file);
  if (from === undefined) return { to: skill, before: { present: [], made: madeFor(file, known) } };
  const to = from.replaceAll('\r\n', '\n') === skill ? from : skill;
  return { from, to, before: known ?? { present: [] }, isRenewal: true };
}

export function planRemovingSkill(file: string, known: Before | undefined): Rewrite {
  const from = textIn(file);
  // One that has since been moved into someone's dotfiles is theirs.
  const isMoved = targetOf(file) !== file && known?.made !== targetOf(file);
  return { from, to: isMoved ? from : undefined };
}

/** The folders that were made for a copy that has since been deleted are still ours to remove. */
function madeFor(file: string, known: Before | undefined): string {
  const first = firstToMake(file);
  return known?.made && first.startsWith(known.made) ? known.made : first;
}

function realPlaceOf(path: string): string {
  if (existsSync(path) || dirname(path) === path) return realPathOf(path);
  return join(realPlaceOf(dirname(path)), basename(path));
}
