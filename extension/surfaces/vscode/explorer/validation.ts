import { isObject } from '../../../core/json';
import { COMMANDS, OPERATIONS } from './allowed';
import type { Method, Request, Requests, Route } from './protocol';

type Check = (value: unknown) => boolean;
type Checks<Shape> = { [Key in keyof Shape]-?: Check };

const isText: Check = (value) => typeof value === 'string';
const isCount: Check = (value) => Number.isSafeInteger(value) && (value as number) >= 0;
const isSetting: Check = (value) => typeof value === 'string' && /^retrace(\.\w+)*$/.test(value);

/** The engine validates what is inside `input`. */
const PARAMS: { [Name in Method]: Checks<Requests[Name]> } = {
  ready: {},
  run: { name: oneOf(OPERATIONS), input: isObject },
  reword: { query: isText },
  cancel: { requestId: isCount },
  deliver: { to: oneOf(['clipboard', 'chat']), text: isText, tokens: isCount },
  copyText: { text: isText, what: isText },
  open: { id: isText },
  openFile: { project: isText, path: isText, edit: optional(isText) },
  command: { command: oneOf(COMMANDS), argument: optional(isText) },
  openSettings: { setting: optional(isSetting) },
  openSample: {},
};

const ROUTES: { [View in Route['view']]: Checks<Extract<Route, { view: View }>> } = {
  recall: {
    view: isText,
    query: optional(isText),
    mode: optional(oneOf(['recall', 'search', 'predict'])),
    session: optional(isText),
    place: optional(isText),
  },
  facts: { view: isText, query: optional(isText) },
  sessions: { view: isText, session: optional(isText), turn: optional(isText), file: optional(isText) },
  briefing: { view: isText, session: optional(isText) },
  status: { view: isText },
};

export function isRequest(message: unknown): message is Request {
  return (
    fits(message, { id: isCount, method: oneOf(Object.keys(PARAMS)), params: isObject }) &&
    fits(message.params, PARAMS[message.method as Method])
  );
}

export function isRoute(value: unknown): value is Route {
  return isObject(value) && oneOf(Object.keys(ROUTES))(value.view) && fits(value, ROUTES[value.view as Route['view']]);
}

function fits(value: unknown, checks: Record<string, Check>): value is Record<string, unknown> {
  return (
    isObject(value) &&
    Object.keys(value).every((key) => Object.hasOwn(checks, key)) &&
    Object.entries(checks).every(([key, check]) => check(value[key]))
  );
}

function oneOf(allowed: readonly unknown[]): Check {
  return (value) => allowed.includes(value);
}

function optional(check: Check): Check {
  return (value) => value === undefined || check(value);
}
