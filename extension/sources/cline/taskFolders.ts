import { basename, dirname, join } from 'node:path';
import { asInteger, asObject, asObjects, asString, asTimeMs, parseJson, type JsonObject } from '../../core/json';
import type { AgentId } from '../../core/sessions/agents';
import type { SessionFacts, TokenUsage } from '../../core/sessions/session';
import type { TranscriptFile } from '../../core/sessions/transcript';
import type { BatchBuilder } from '../batchBuilder';
import { companionJson, readDocument } from '../document';
import { extensionFolders } from '../finding/homes';
import type { Environment, Format } from '../source';
import { textBlocks } from '../turns/blocks';
import { Dialogue, usageOf } from '../turns/dialogue';
import { tagContent } from '../turns/tags';
import { Messages } from './messages';
import { describeCall } from './tools';

const FILE = 'api_conversation_history.json';
const WORKING_FOLDER = /^# Current (?:Working|Workspace) Directory \((.+)\) Files$/m;

interface Layout {
  source: AgentId;
  extensionId: string;
  /** Matches the slashed path of a task's folder. */
  folder: RegExp;
  otherPlaces?: (environment: Environment) => string[];
}

/** A folder for each task in the extension's storage. */
export function taskFolders({ source, extensionId, folder, otherPlaces }: Layout): Format {
  return {
    places: (environment) => [
      ...extensionFolders(environment, extensionId, 'tasks'),
      ...(otherPlaces?.(environment) ?? []),
    ],
    skipsFolder: (path) => /\/tasks\/[^/]+\/[^/]+$/.test(path),
    skipsFile: (path) => /\/tasks\/(?:[^/]+\/)?[^/]+$/.test(path) && !path.endsWith(FILE),
    recognisesPath: (path) => path.endsWith(`/${FILE}`) && folder.test(path),
    recognisesHead: () => false,
    read: (file) => readDocument(file.path, (history, batch) => acceptTask(source, file, history, batch)),
  };
}

function* acceptTask(
  source: AgentId,
  { path, mtimeMs }: TranscriptFile,
  document: object,
  batch: BatchBuilder,
): Generator<void> {
  if (!Array.isArray(document)) batch.noteUnknown('task', asObject(document));
  const history = asObjects(document);
  const details = textBlocks(history.at(0)?.content)
    .map((text) => tagContent(text, 'environment_details'))
    .join('\n');
  const facts = factsOf(source, dirname(path), WORKING_FOLDER.exec(details)?.[1]);
  const requests = requestsOf(source, dirname(path));
  const dialogue = new Dialogue(
    facts,
    batch,
    describeCall,
    asTimeMs(/^\d{13}$/.exec(facts.id)?.[0]) ?? Math.floor(mtimeMs),
  );
  const messages = new Messages(dialogue, true);
  let responses = 0;
  for (const message of history) {
    const timeMs = asTimeMs(message.ts);
    const request = timeMs ? requests.findLast((one) => one.timeMs <= timeMs) : requests.at(responses);
    dialogue.timeMs = timeMs ?? request?.timeMs ?? dialogue.timeMs;
    if (message.role === 'assistant') {
      responses++;
      dialogue.respond(asString(asObject(message.modelInfo).modelId) ?? tagContent(details, 'model'), request?.usage);
    }
    yield messages.accept(message);
  }
}

/** Roo Code and Kilo Code describe a task in its folder, and Cline in a list of all. */
function factsOf(source: AgentId, folder: string, statedCwd: string | undefined): SessionFacts {
  const id = basename(folder);
  const listed = (): JsonObject | undefined =>
    asObjects(companionJson(join(folder, '../../state/taskHistory.json'))).find((task) => task.id === id);
  const task = asObject(companionJson(join(folder, 'history_item.json')) ?? (statedCwd ? undefined : listed()));
  const parentId = asString(task.parentTaskId);
  const cwd = asString(task.workspace) ?? asString(task.cwdOnTaskInitialization) ?? statedCwd;
  return { id, source, cwd, parentId, agentType: parentId && asString(task.mode) };
}

/** What the screen showed has each call to the model, with its time and tokens. */
function requestsOf(source: AgentId, folder: string): { timeMs: number; usage?: TokenUsage }[] {
  const shown = asObjects(companionJson(join(folder, 'ui_messages.json'))).filter(
    ({ say }) => say === 'api_req_started',
  );
  return shown.map(({ ts, text }) => {
    const { tokensIn, tokensOut, cacheReads, cacheWrites } = asObject(parseJson(asString(text) ?? ''));
    const cached = (asInteger(cacheReads) ?? 0) + (asInteger(cacheWrites) ?? 0);
    // Later versions of the forks count the cache in `tokensIn`.
    const isCounted = source !== 'cline' && (asInteger(tokensIn) ?? 0) >= cached;
    return { timeMs: asTimeMs(ts) ?? 0, usage: usageOf([tokensIn, isCounted ? 0 : cached], [tokensOut]) };
  });
}
