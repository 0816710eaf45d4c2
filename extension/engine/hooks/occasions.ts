import type { HookEvent, Occasion } from '../../core/hooks/occasion';
import { questionIn } from '../../core/hooks/prompts';
import type { Passage } from '../../core/indexing/corpus';
import { faultOf } from '../../core/learning/episodes';
import { runsOf } from '../../core/learning/runs';
import { stalenessOf, type Staleness } from '../../core/origins/staleness';
import { sanitizeText } from '../../core/redaction/sanitize';
import type { Activity } from '../../store/activityLog';
import type { Engine } from '../engine';
import { indexingStepsOf } from '../background/indexerClient';
import { prepareQuestion } from '../questions/prepareQuestion';
import { pushAnswer, pushNotes, pushOpening, pushRecap, pushRemedy, type Scene } from './pushes';

/** What is kept of the time for answering, when the rest goes on reading new turns. */
const ANSWERING_MS = 350;
/** A write cannot be stopped halfway, so none is begun with less time than the least. */
const READING_MS = { least: 250, most: 60_000 };

/** `earlier` is the session's own activity. Undefined leaves no record. */
export type Push = (scene: Scene, earlier: Activity[]) => Pick<Activity, 'given' | 'chance'> | undefined;

/** For each occasion, whether the event may be one, and the part of the work that has to wait. */
export const PREPARE: Record<
  Occasion,
  (engine: Engine, event: HookEvent) => Promise<Push | undefined> | Push | undefined
> = {
  async start(engine, event) {
    const { moment } = event;
    const hasOpened = (earlier: Activity[]): boolean =>
      earlier.some(({ occasion, isMissed }) => occasion === 'start' && !isMissed);
    if (moment === 'prompt')
      return (scene, earlier) =>
        wasMissed('start', earlier) ? { given: hasOpened(earlier) ? pushNotes(scene) : pushOpening(scene) } : undefined;
    if (moment !== 'start' && moment !== 'resume') return undefined;
    if (engine.usualWatches === 0) await catchUp(engine, [], event);
    return (scene, earlier) => {
      const isUnderWay = moment === 'resume' || hasOpened(earlier) || (scene.session?.turnCount ?? 0) > 1;
      return { given: isUnderWay ? pushNotes(scene) : pushOpening(scene) };
    };
  },

  async compaction(engine, event) {
    const { moment, transcript, tellsOfCompaction } = event;
    if (moment === 'start' || moment === 'command' || (moment === 'resume' && tellsOfCompaction)) return undefined;
    // A watch that has only just started with its agent has not read the compaction yet.
    if (moment !== 'prompt') await catchUp(engine, transcript ? [transcript] : [], event);
    if (moment === 'compaction' && !tellsOfCompaction) return undefined;
    return (scene, earlier) => {
      const toldAtMs = earlier.findLast(({ occasion }) => occasion === 'compaction')?.atMs ?? 0;
      const isDue =
        moment === 'compaction' ||
        (moment === 'prompt' && wasMissed('compaction', earlier)) ||
        (!tellsOfCompaction && scene.compactedAtMs > toldAtMs);
      return isDue ? { given: pushRecap(scene) } : undefined;
    };
  },

  async prompt(engine, { moment, text, sessionId }) {
    const question = moment === 'prompt' ? questionIn(text) : undefined;
    if (!question) return undefined;
    const isLater = await engine.read(({ sessions }) => (sessions.get(sessionId)?.turnCount ?? 0) > 1);
    const leastChance = question.leastChance[isLater ? 'later' : 'first'];
    if (leastChance > 1) return undefined;
    const ask = await prepareQuestion(engine, question.text);
    return (scene) => {
      const { store, inventory, facts } = scene;
      const { projects } = scene.workplace;
      const asked = {
        store,
        projects,
        corpus: engine.corpusOf(store, projects),
        filter: inventory.narrowed({ askedFrom: sessionId }),
        facts: facts && { ...facts, isUnasked: true },
        stalenessOf: (passage: Passage): Staleness | undefined => stalenessOf(passage, scene.workingTree),
      };
      const answer = pushAnswer(
        scene,
        (budget, exclude) => ask(asked, { mode: 'search', budget, isSized: false, exclude }),
        leastChance,
      );
      return answer.given.length > 0 ? answer : undefined;
    };
  },

  failure(engine, { moment, text, output: printed, exitCode }) {
    if (moment !== 'command') return undefined;
    // What is stored has been through the gate, so what is compared with it must be too.
    const output = sanitizeText(printed, engine.config()['redaction.mode']);
    const run = runsOf([
      { key: '', timeMs: 0, kind: 'command', text, output, exitCode, outcome: exitCode ? 'failed' : 'ok' },
    ]).at(0);
    const line = run && (run.hasFailed || exitCode === undefined) ? faultOf(run) : undefined;
    if (!line) return undefined;
    return (scene) => {
      const given = pushRemedy(scene, line, text);
      return given.length > 0 ? { given } : undefined;
    };
  },
};

function wasMissed(occasion: Occasion, earlier: Activity[]): boolean {
  return earlier.findLast((entry) => entry.occasion === occasion)?.isMissed === true;
}

/** The last turns of a session are written after its server has ended. What there is no time for is left to a watch. */
async function catchUp(engine: Engine, paths: string[], { deadlineMs }: HookEvent): Promise<void> {
  const timeMs = Math.min(READING_MS.most, Math.floor(deadlineMs - Date.now() - ANSWERING_MS));
  if (timeMs < READING_MS.least) return;
  const signal = AbortSignal.any([engine.closed, AbortSignal.timeout(timeMs)]);
  const reading = indexingStepsOf(engine).read(paths, signal);
  await Promise.race([
    reading.catch(() => undefined),
    new Promise((resolve) => signal.addEventListener('abort', resolve)),
  ]);
}
