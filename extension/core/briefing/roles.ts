import type * as z from 'zod';
import type { Config } from '../config';
import type { SessionFacts } from '../sessions/session';
import { byLongestName } from './longestName';
import type { ROLE } from './settings';

export type Role = z.output<typeof ROLE>;
export type Shares = Pick<Role, 'task' | 'specialization' | 'context' | 'errors'>;

export const MAIN_ROLE = 'developer';

const BUILDERS = ['developer', 'senior_software_engineer'];

const role = (
  [task, specialization, context, errors]: number[],
  notesLimit: number,
  reasoningFrom: string[],
): Role => ({
  ...{ task, specialization, context, errors, notesLimit, reasoningFrom },
  reasoningOnRetryOnly: false,
});

const BUILT_IN: Record<string, Role> = {
  developer: { ...role([50, 20, 20, 10], 3, ['developer', 'qa_expert', 'tech_lead']), reasoningOnRetryOnly: true },
  senior_software_engineer: role([40, 20, 25, 15], 5, ['developer']),
  qa_expert: role([40, 15, 30, 15], 5, BUILDERS),
  tech_lead: role([30, 15, 40, 15], 5, [...BUILDERS, 'qa_expert']),
  investigator: role([35, 15, 35, 15], 5, [...BUILDERS, 'qa_expert']),
};

const SUBAGENT_ROLES = {
  explore: 'investigator',
  research: 'investigator',
  investigat: 'investigator',
  debug: 'investigator',
  plan: 'tech_lead',
  architect: 'tech_lead',
  review: 'tech_lead',
  test: 'qa_expert',
  qa: 'qa_expert',
  senior: 'senior_software_engineer',
};

export function rolesOf(config: Config): Map<string, Role> {
  const roles = new Map(Object.entries(BUILT_IN));
  for (const [name, changes] of Object.entries(config['briefing.roles'])) {
    roles.set(name, { ...(roles.get(name) ?? { ...BUILT_IN[MAIN_ROLE], reasoningOnRetryOnly: false }), ...changes });
  }
  return roles;
}

export function roleOfSession({ parentId, agentType }: SessionFacts, config: Config): string {
  if (!parentId) return MAIN_ROLE;
  const namesakes = Object.fromEntries([...rolesOf(config).keys()].map((name) => [name, name]));
  return (
    byLongestName(config['briefing.subagentRoles'], agentType) ??
    byLongestName({ ...SUBAGENT_ROLES, ...namesakes }, agentType) ??
    MAIN_ROLE
  );
}

export function sharesOf({ task, specialization, context, errors }: Role, remainingTokens: number): Shares {
  const tokens = (percent: number): number => Math.floor((remainingTokens * percent) / 100);
  return {
    task: tokens(task),
    specialization: tokens(specialization),
    context: tokens(context),
    errors: tokens(errors),
  };
}
