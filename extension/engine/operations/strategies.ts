import * as z from 'zod';
import { fittingStrategies } from '../../core/learning/matching';
import { QUERY } from '../questions/inputs';
import { strategiesIn, type Strategy } from '../learning';
import { PROJECT_SCOPE, resolveScope } from '../scope/scope';
import { defineOperation } from './operation';

export const strategies = defineOperation({
  description: 'List the insights from sessions that ended well, the most helpful first.',
  input: z.strictObject({
    query: QUERY.optional().describe('A question or a task. Only what fits it is listed.'),
    limit: z.int().min(1).default(20).describe('The most strategies to list.'),
    ...PROJECT_SCOPE,
  }),
  async run(engine, input, caller): Promise<{ strategies: Strategy[]; warnings: string[] }> {
    return engine.read((inventory, store) => {
      const { projects, whyEmpty } = resolveScope(inventory, input, caller, engine.environment.homeDir);
      const fitting = fittingStrategies(strategiesIn(inventory, store, projects), input.query);
      return { strategies: fitting.slice(0, input.limit), warnings: whyEmpty ? [whyEmpty] : [] };
    });
  },
});
