import { basename, dirname, relative } from 'node:path';
import * as z from 'zod';
import type { Context } from '../../core/answers/context';
import { problemBefore } from '../../core/chains/landmarks';
import { RetraceError } from '../../core/envelope';
import { attribute, sampledLinesOf, type Target } from '../../core/origins/attribute';
import { describeOrigins, type Origin } from '../../core/origins/describeOrigins';
import { storyOf, tellOrigin, type Step } from '../../core/origins/originStory';
import { writingsIn } from '../../core/origins/writings';
import { passesChunk } from '../../core/ranking/allowed';
import { fileKeyOf } from '../../core/sessions/touchedFiles';
import { withoutInvisible } from '../../core/text/invisibleText';
import type { Engine } from '../engine';
import { blameOf } from '../origins/blame';
import { MAX_SOURCE_BYTES, placeOf, readLines } from '../origins/sourceFile';
import { askInScope, type Asked } from '../questions/askInScope';
import { BUDGET } from '../questions/inputs';
import type { Caller } from '../scope/caller';
import { isLocal } from '../scope/checkouts';
import { checkoutAround, projectRootOf, realPathOf } from '../scope/projectRoots';
import { PROJECT_SCOPE } from '../scope/scope';
import { filesTouchedBy } from './fileHistory';
import { defineOperation } from './operation';
import { describeFacts, type FactItem } from '../../core/facts/factItem';
import { factsOnFile } from '../../core/facts/factsOnFile';

export const USUAL_WHY_BUDGET = 1500;
/** Git is asked about the lines around each sampled one too. */
const BLAMED_AROUND = 8;
/** Of the lines that are asked about, so many characters are compared with the facts. */
const CODE_CHARS = 20_000;
const MAX_DISCUSSIONS = 3;

interface OriginAnswer extends Context {
  /** The likeliest first. Empty when memory does not know who wrote the lines. */
  origins: Origin[];
  /** One or two sentences, with which `text` opens. */
  verdict: string;
}

export const why = defineOperation({
  description: 'Tell why lines of a file are there: what was asked, the reason, the edit, and who changed them later.',
  input: z.strictObject({
    file: z.string().min(1).max(4000).describe('FILE, FILE:LINE or FILE:LINE-LINE.'),
    budget: BUDGET.budget.describe('The most tokens that the text may take. The default is 1,500.'),
    unsaved: z
      .strictObject({ text: z.string().max(MAX_SOURCE_BYTES) })
      .optional()
      .describe("The file's text in an editor."),
    ...PROJECT_SCOPE,
  }),
  async run(engine, input, caller): Promise<OriginAnswer> {
    const { homeDir } = engine.environment;
    const place = placeOf(input.file, caller, homeDir);
    const file = await reachable(engine, place.file, caller);
    const text = input.unsaved?.text;
    const { lines, from, to } = readLines({ ...place, file }, text);
    const checkout = checkoutAround(dirname(file), homeDir);
    const ranges = sampledLinesOf({ lines, from, to }).map((line) => ({
      from: Math.max(0, line - BLAMED_AROUND),
      to: Math.min(lines.length - 1, line + BLAMED_AROUND),
    }));
    const inCheckout = checkout && relative(checkout, file).replaceAll('\\', '/');
    const [blames, countTokens] = await Promise.all([
      checkout && inCheckout && !caller.isUntrusted
        ? blameOf({ checkout, path: inCheckout, text, signal: caller.signal, ranges })
        : new Map<number, never>(),
      engine.tokenCounter(),
    ]);
    const name = `${withoutInvisible(inCheckout ?? basename(file))}${place.first ? `:${from + 1}${to > from ? `-${to + 1}` : ''}` : ''}`;
    const budget = input.budget ?? Math.min(USUAL_WHY_BUDGET, engine.config().budget);

    return askInScope(engine, input, { ...caller, cwd: dirname(file), asker: undefined }, (asked) => {
      const { corpus, filter } = asked;
      const isFile = fileTestFor(file, inCheckout);
      const isPathOf: Target['isPathOf'] = ({ paths, session: { project } }, former) =>
        paths.some((path) => isFile(project, path) || (former !== undefined && path === fileKeyOf(project, former)));
      const target = { lines, from, to, blames, isPathOf };
      const writings = writingsIn(corpus).filter(({ chunks }) => passesChunk(corpus, chunks[0], filter));
      const found = attribute(writings, target);
      const { origins, verdict, chance } = describeOrigins(corpus, found, target, name);
      const steps =
        budget === 0 ? [] : found.length > 0 ? storyOf(corpus, writings, target, found) : discussionsOf(asked, isFile);
      const opening =
        found.length === 0 && steps.length > 0 ? `${verdict} These sessions worked with the file:` : verdict;
      const facts = factsOn(
        asked,
        {
          isFile,
          code: lines
            .slice(from, to + 1)
            .join('\n')
            .slice(0, CODE_CHARS),
        },
        found.length > 0 ? steps : [],
        file,
      );
      const context = tellOrigin(corpus, { facts, steps, verdict: opening, chance, budget, countTokens });
      return { ...context, origins, verdict, warnings: context.text ? [] : [verdict] };
    });
  },
});

/** An agent may not learn even the length of a file outside its project. */
async function reachable(engine: Engine, file: string, { confinement }: Caller): Promise<string> {
  if (confinement && !isLocal(file)) throw new RetraceError('out-of-scope', 'Name a file in the project.');
  const real = realPathOf(file);
  const root = projectRootOf(dirname(real), engine.environment.homeDir);
  const isInReach = await engine.read(
    (inventory) => !confinement?.project || inventory.reaches(inventory.homeOf(root)),
  );
  if (isInReach) return real;
  throw new RetraceError('out-of-scope', 'That file is outside this project. Name a file in it.');
}

/** A session may have worked in another checkout, and the file may be in no repository, so one path may be the end of the other. */
function fileTestFor(file: string, inCheckout: string | undefined): (project: string, path: string) => boolean {
  const whole = file.replaceAll('\\', '/');
  return (project, stated) => {
    // A stored path has lost its invisible characters.
    const keyOf = (name: string): string => withoutInvisible(fileKeyOf(project, name));
    const path = withoutInvisible(stated);
    const isRelative = !/^(?:\/|[a-z]:)/i.test(path);
    if (!isRelative) return path.endsWith(keyOf(inCheckout ? `/${inCheckout}` : whole));
    const key = keyOf(whole);
    return key.startsWith(`${keyOf(project)}/`) && !inCheckout
      ? key === `${keyOf(project)}/${path}`
      : key.endsWith(`/${path}`) && (path.includes('/') || !inCheckout?.includes('/'));
  };
}

/** What the latest sessions that edited or read the file were asked. */
function discussionsOf({ inventory, store, corpus, filter }: Asked, isFile: ReturnType<typeof fileTestFor>): Step[] {
  const steps: Step[] = [];
  for (const session of corpus.sessions.toSorted((a, b) => b.info.endedAtMs - a.info.endedAtMs)) {
    const { info } = session;
    const touched = filesTouchedBy(inventory, store, info).find(({ path }) =>
      isFile(info.project, fileKeyOf(info.project, path)),
    );
    const near = touched && corpus.chunksOf(session).findLast((chunk) => corpus.timeMs[chunk] <= touched.lastAtMs);
    const chunk = near === undefined ? undefined : problemBefore(corpus, near);
    if (
      chunk !== undefined &&
      passesChunk(corpus, chunk, filter) &&
      steps.push({ chunk, role: 'detail' }) === MAX_DISCUSSIONS
    )
      break;
  }
  return steps;
}

function factsOn(
  { facts, corpus, projects }: Asked,
  place: Omit<Parameters<typeof factsOnFile>[1], 'story'>,
  steps: Step[],
  file: string,
): FactItem[] {
  if (!facts) return [];
  const passages = steps.flatMap(({ chunk }) => (chunk === undefined ? [] : corpus.passageOf(chunk)));
  const story = passages.map(({ session, turn }) => ({ sessionId: session.id, turnKey: turn.key }));
  const isFile = (project: string, path: string): boolean =>
    projects.some((one) => one.path === project) && place.isFile(project, fileKeyOf(project, path));
  return describeFacts(facts, factsOnFile(facts.knowledge, { ...place, isFile, story }, basename(file))).filter(
    (fact) => !facts.isOverruled(fact),
  );
}
