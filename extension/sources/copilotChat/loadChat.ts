import { BYTES_PER_EVENT_LOOP_TURN, jsonLines, NOT_UTF8 } from '../files/jsonLines';
import { Pacer } from '../files/pacer';
import { TextFile } from '../files/textFile';
import { asArray, asInteger, isObject, parseJson, type JsonObject } from '../../core/json';

const [INITIAL, SET, PUSH, DELETE] = [0, 1, 2, 3];

/** The chat as it stands, from a JSON document or from a log of patches. A copy's extension may not say which. */
export async function loadChat(path: string, report: (message: string) => void): Promise<JsonObject> {
  const file = new TextFile(path);
  try {
    const isLog = /^\s*\{\s*"(kind|k|v)"\s*:/.test(file.head());
    return isLog || /[/\\]\w*[cC]hatSessions[/\\][^/\\]+\.jsonl$/.test(path)
      ? await replay(file, report)
      : parseDocument(file, report);
  } finally {
    file.close();
  }
}

function parseDocument(file: TextFile, report: (message: string) => void): JsonObject {
  const { text, isLossy } = file.whole();
  if (text.trim() === '') return {};
  const chat = parseJson(text);
  if (chat === undefined)
    throw new Error('it is cut short or not valid JSON. If it is an export, export the chat again.');
  if (!isObject(chat) || !Array.isArray(chat.requests)) throw new Error('it has no list of requests.');
  if (isLossy) report(`The chat ${NOT_UTF8}`);
  return chat;
}

async function replay(file: TextFile, report: (message: string) => void): Promise<JsonObject> {
  let chat: JsonObject = {};
  const pacer = new Pacer(BYTES_PER_EVENT_LOOP_TURN);
  for (const { record, number, byteLength } of jsonLines(file, { offset: 0, line: 0 }, report)) {
    if (record?.kind === INITIAL && isObject(record.v)) chat = record.v;
    else if (record && !applyPatch(chat, record)) report(`Line ${number} does not fit the chat and was skipped.`);
    if (pacer.isDue(byteLength + 1)) await pacer.rest();
  }
  return chat;
}

function applyPatch(chat: JsonObject, patch: JsonObject): boolean {
  const path = asArray(patch.k);
  let target: unknown = chat;
  for (const step of path.slice(0, -1)) {
    if (!canHold(target, step)) return false;
    // Only own fields are followed, so that no path reaches a prototype.
    if (!Object.hasOwn(target, String(step)) && typeof step === 'string') target[step] = {};
    target = target[String(step)];
  }
  const last = path.at(-1);
  if (!canHold(target, last)) return false;
  const name = String(last);

  switch (patch.kind) {
    case SET:
      target[name] = patch.v;
      return true;
    case PUSH: {
      const current = target[name];
      const items: unknown[] = Array.isArray(current) ? current : [];
      const length = asInteger(patch.i);
      if (length !== undefined && length >= 0 && length < items.length) items.length = length;
      for (const item of asArray(patch.v)) items.push(item);
      target[name] = items;
      return true;
    }
    case DELETE:
      delete target[name];
      return true;
    default:
      return false;
  }
}

/** An index far past the end would make an array that takes minutes to walk. */
function canHold(target: unknown, step: unknown): target is JsonObject {
  if (!Array.isArray(target)) return isObject(target) && typeof step === 'string' && step !== '__proto__';
  const index = asInteger(step);
  return index !== undefined && index >= 0 && index <= target.length;
}
