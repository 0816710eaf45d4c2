import fc from 'fast-check';
import { expect, test } from 'vitest';
import { isRequest, isRoute } from '../../../../extension/surfaces/vscode/explorer/validation';

const message = (method, params) => ({ id: 1, method, params });

test.each([
  message('ready', {}),
  message('run', { name: 'recall', input: { query: 'why' } }),
  message('deliver', { to: 'chat', text: 'text', tokens: 1 }),
  message('command', { command: 'retrace.forget', argument: 'a-session' }),
  message('command', { command: 'retrace.showLog' }),
  message('openSettings', { setting: 'retrace.zones.wrapUp' }),
])('accepts %j', (request) => expect(isRequest(request)).toBe(true));

test.each(['forget', 'import', 'export', 'configure', 'ingest', 'watch', 'merge', 'unmerge', 'constructor'])(
  'refuses to run %s',
  (name) => expect(isRequest(message('run', { name, input: {} }))).toBe(false),
);

test.each(['learn', 'nextToLearn', 'saveFacts'])('keeps %s, and so any model, from the page', (name) =>
  expect(isRequest(message('run', { name, input: { model: 'sh', yes: true } }))).toBe(false),
);

test.each([
  ['a command that is not ours', message('command', { command: 'workbench.action.terminal.new' })],
  ['an object as an argument', message('command', { command: 'retrace.forget', argument: { yes: true } })],
  ['a setting that is not ours', message('openSettings', { setting: 'terminal.integrated.env' })],
  ['an unknown method', message('evaluate', {})],
  ['an inherited name as the method', message('toString', {})],
  ['an inherited name as a parameter', message('ready', JSON.parse('{"__proto__": 1}'))],
  ['an extra parameter', message('open', { id: 'a', column: 2 })],
  ['a missing parameter', message('openFile', { path: 'a.ts' })],
  ['a list as the input', message('run', { name: 'recall', input: [] })],
  ['a negative count', message('deliver', { to: 'chat', text: '', tokens: -1 })],
  ['no id', { method: 'ready', params: {} }],
])('refuses %s', (_what, request) => expect(isRequest(request)).toBe(false));

test('anything else is refused without an exception', () => {
  fc.assert(
    fc.property(fc.anything(), (value) => !isRequest(value) && !isRequest(message('run', value)) && !isRoute(value)),
    { seed: 1 },
  );
});

test('a route names a view, and only what that view takes', () => {
  expect(isRoute({ view: 'recall', query: 'why', mode: 'search' })).toBe(true);
  expect(isRoute({ view: 'sessions', file: '/a.ts' })).toBe(true);
  expect(isRoute({ view: 'recall', mode: 'forget' })).toBe(false);
  expect(isRoute({ view: 'status', query: 'why' })).toBe(false);
  expect(isRoute({ view: 'constructor' })).toBe(false);
});
