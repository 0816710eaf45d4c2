import { existsSync } from 'node:fs';
import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import { projectKeyOf, projectNameOf } from '../../core/projects';
import { projectRootOf } from '../scope/projectRoots';
import { absolutePathOf } from '../scope/paths';
import { findProject } from '../scope/scope';
import { defineOperation } from './operation';
import { decide } from './decide';

interface Merged {
  from: string;
  into: string;
}

export const merge = defineOperation({
  description: "Make a moved folder's old history part of the project that it is now.",
  input: z.strictObject({
    from: z.string().min(1).describe('The project as it was, by path or name.'),
    into: z
      .string()
      .min(1)
      .default('.')
      .describe('The project or folder that it is now. The default is the current one.'),
  }),
  run: (engine, input, caller) =>
    decide(engine, caller, (records, inventory): Merged => {
      const { homeDir } = engine.environment;
      const from = findProject(inventory, input.from, caller, homeDir).path;
      const folder = absolutePathOf(input.into, caller, homeDir);
      // The new folder need not have a history yet.
      const into = existsSync(folder)
        ? inventory.homeOf(projectRootOf(folder, homeDir))
        : findProject(inventory, input.into, caller, homeDir).path;
      if (projectKeyOf(from) === projectKeyOf(into)) {
        throw new RetraceError(
          'invalid-input',
          `Both name the project ${into}. Give the old path first, then the new one.`,
        );
      }
      records.put('merge', projectKeyOf(from), { from, into, atMs: Date.now() });
      return { from, into };
    }),
});

export const unmerge = defineOperation({
  description: 'Undo a merge, so that the old folder is a project of its own again.',
  input: z.strictObject({ from: z.string().min(1).describe('The project that was merged, by path or name.') }),
  run: (engine, input, caller) =>
    decide(engine, caller, (records, { decisions }): Merged => {
      const key = projectKeyOf(absolutePathOf(input.from, caller, engine.environment.homeDir));
      const merges = decisions.of('merge');
      const found = merges.get(key) ?? [...merges.values()].find(({ from }) => projectNameOf(from) === input.from);
      if (!found) {
        const known = [...merges.values()].map(({ from }) => from).join(', ') || 'none';
        throw new RetraceError('not-found', `${input.from} was not merged. Merged projects: ${known}.`);
      }
      records.remove('merge', projectKeyOf(found.from));
      return { from: found.from, into: found.into };
    }),
});
