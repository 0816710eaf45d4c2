import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import * as z from 'zod';
import { messageOf, RetraceError } from '../../core/envelope';
import { updatePart, type Update } from '../../core/team/updatePart';
import { plural } from '../../core/text/shorten';
import { diffLines } from '../../sources/turns/diff';
import { targetOf } from '../connect/othersFiles';
import { viewFor } from '../gate/outgoing';
import { checkoutsOf } from '../origins/workingTree';
import { absolutePathOf } from '../scope/paths';
import { checkoutAround, realPathOf } from '../scope/projectRoots';
import { folderOf, PROJECT_SCOPE, resolveScope } from '../scope/scope';
import { chooseShared, type LeftOut } from '../team/chooseShared';
import { knownWriterOf, writerOf } from '../team/identity';
import { openTeamFile } from '../team/teamFile';
import { defineOperation } from './operation';

const USUAL_FILE = 'AGENTS.md';

interface Shared extends Omit<Update, 'text'> {
  /** Where a link leads, if the file is one. */
  file: string;
  /** Empty when there is nothing to change. */
  diff: string;
  /** False when the difference is only shown. */
  isApplied: boolean;
  leftOut: LeftOut[];
  summary: string;
  warnings: string[];
}

export const shareFacts = defineOperation({
  description: 'Write the facts that you keep into a marked part of AGENTS.md, for your team and its agents.',
  input: z.strictObject({
    file: z.string().trim().min(1).optional().describe(`The default is ${USUAL_FILE} at the top of the checkout.`),
    yes: z.boolean().default(false).describe('Write the file. Without it, the difference is shown first.'),
    project: PROJECT_SCOPE.project,
  }),
  async run(engine, input, caller): Promise<Shared> {
    const { homeDir } = engine.environment;
    const cwd = folderOf(input, caller);
    // A folder has lines to remove even when all of its project has been forgotten.
    const name = input.project === cwd ? undefined : input.project;
    if (cwd === undefined && name === undefined)
      throw new RetraceError('invalid-input', 'Name the project whose facts are to be shared.');
    // Agents will read the file, so it gets only what they may be given.
    const view = await viewFor(engine, { cwd: name === undefined ? cwd : undefined, confinement: {} });
    const { checkout, leftOut, sharing, whyEmpty } = await view.read((inventory, store) => {
      const { projects, whyEmpty } = resolveScope(inventory, { project: name, allProjects: false }, { cwd }, homeDir);
      const project = projects.at(0)?.path;
      const checkout = project
        ? checkoutsOf(inventory, cwd, homeDir)(project)
        : cwd && (checkoutAround(cwd, homeDir) ?? cwd);
      const { leftOut, ...chosen } = chooseShared(engine, inventory, store, { project, checkout });
      const writer = chosen.wanted.length > 0 ? writerOf(store.layout) : (knownWriterOf(store.layout) ?? '');
      return { checkout, leftOut, whyEmpty, sharing: { ...chosen, writer } };
    });
    const file = input.file
      ? targetOf(absolutePathOf(input.file, { cwd: caller.cwd ?? cwd }, homeDir))
      : usualFileIn(checkout);
    try {
      const opened = openTeamFile(file);
      const { text, ...update } = updatePart(opened.text, sharing);
      const diff = text === opened.text ? '' : diffLines(withPlainLineEnds(opened.text), withPlainLineEnds(text));
      if (diff && input.yes) opened.save(text);
      const summary = diff
        ? `${file} ${input.yes ? 'has' : 'would have'} ${plural(update.added, 'line')} added, ${update.changed} changed and ${update.removed} removed.`
        : sharing.wanted.length + leftOut.length > 0
          ? `There is nothing to change in ${file}.`
          : 'Only facts that you keep are shared, and this project has none. Keep some first.';
      return {
        ...update,
        file,
        diff,
        isApplied: input.yes,
        leftOut,
        summary,
        warnings: whyEmpty && !diff ? [whyEmpty] : [],
      };
    } catch (error) {
      throw new RetraceError('file-error', `${file} was left alone: ${messageOf(error)}`);
    }
  },
});

/** Whoever made the repository chose where its links lead, so only the user can name a file outside it. */
function usualFileIn(checkout: string | undefined): string {
  if (!checkout)
    throw new RetraceError('not-found', 'This project has no folder on this machine. Name the file to write.');
  const file = targetOf(join(checkout, USUAL_FILE));
  const within = relative(realPathOf(checkout), join(realPathOf(dirname(file)), basename(file)));
  if (!isAbsolute(within) && !/^(?:\.\.|\.git)[\\/]/i.test(within)) return file;
  throw new RetraceError(
    'file-error',
    `${USUAL_FILE} is a link to ${file}, which is not among the project's files. To write there, name that file.`,
  );
}

function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, '\n');
}
