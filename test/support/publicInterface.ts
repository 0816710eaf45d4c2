// All that a program can rely on, as one line for each name, found by running a build as a user would.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const ASKED = ['search', 'recall', 'predict', 'search-all', 'brief'].map((command) => [command, 'due date test']);
const LISTED = [
  'reconstruct',
  'projects',
  'sessions',
  'stats',
  'errors',
  'usage',
  'roles',
  'topics',
  'strategies',
  'rules',
];
const ROUTES =
  'search recall predict reconstruct searchAll history topics warmUp projects sessions session show stats usage roles notes errors strategies why rules brief addNote editNote removeNote confirmError rejectError';

export async function publicInterfaceOf(root: string) {
  const home = mkdtempSync(join(tmpdir(), 'retrace-interface-'));
  const env = { PATH: process.env.PATH, HOME: home, TZ: 'UTC', ORT_DISABLE_TELEMETRY: '1' };
  const program = join(root, 'dist/cli.js');
  const cli = (args: string[], input = '') =>
    spawnSync(process.execPath, [program, ...args], { env, cwd: home, input, encoding: 'utf8' }).stdout;
  try {
    const lines = [...manifestNames(root), ...commandNames(cli), ...outputNames(cli, home), ...toolNames(cli)];
    return [...new Set([...lines, ...(await routeNames(program, env))])].sort();
  } finally {
    rmSync(home, { recursive: true });
  }
}

type Cli = (args: string[], input?: string) => string;

function manifestNames(root: string): string[] {
  const { contributes } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return [
    ...contributes.commands.map(({ command }) => `command ${command}`),
    ...contributes.chatParticipants[0].commands.map(({ name }) => `chat /${name}`),
    ...contributes.configuration.flatMap((section) => inputNames('setting', section)),
    ...contributes.languageModelTools.flatMap(({ name, inputSchema }) => inputNames(`tool ${name}`, inputSchema)),
  ];
}

function inputNames(prefix: string, { properties = {}, required = [] }: any): string[] {
  return [
    // A new required input would break a caller as a missing one does.
    `${prefix} requires [${required.join()}]`,
    ...Object.entries<any>(properties).flatMap(([name, field]) =>
      [field.type, ...(field.enum ?? [])].map((value) => `${prefix} ${name}: ${value}`),
    ),
  ];
}

function commandNames(cli: Cli, path: string[] = []): string[] {
  const [options, commands = ''] = cli([...path, '--help']).split('\nCommands:\n');
  const flags = Array.from(
    options.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm),
    ([, flag]) => `cli ${[...path, flag].join(' ')}`,
  );
  const names = Array.from(commands.split('\n\n')[0].matchAll(/^ {2}([a-z-]+)/gm), ([, name]) => name);
  return [...flags, ...names.filter((name) => name !== 'help').flatMap((name) => commandNames(cli, [...path, name]))];
}

function outputNames(cli: Cli, home: string): string[] {
  const scoped = [...ASKED, ...LISTED.map((command) => [command]), ['history', 'dueDate.ts'], ['note', 'list']];
  const file = join(home, 'export.jsonl');
  const calls = [
    ['ingest', resolve('media/sample')],
    ['note', 'add', 'Release on Thursdays', '--all-projects'],
    ...scoped.map((args) => [...args, '--project', 'tally', ...(args[0] === 'recall' ? ['--budget', '200'] : [])]),
    ...[
      ['show', '03003005'],
      ['status'],
      ['check'],
      ['forget', '--query', 'cents'],
      ['export', file],
      ['import', file],
    ],
  ];
  const replies = calls.flatMap((args) => fieldNames(`json ${args[0]} `, JSON.parse(cli([...args, '--json']))));
  const records = readFileSync(file, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  return [...replies, ...records.flatMap((record) => fieldNames(`export ${record.type} `, record))];
}

function fieldNames(path: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => fieldNames(`${path}[]`, item));
  if (typeof value !== 'object' || value === null) return [`${path}: ${typeof value}`];
  return Object.entries(value).flatMap(([name, field]) => fieldNames(`${path}.${name}`, field));
}

function toolNames(cli: Cli): string[] {
  const hello = { protocolVersion: '2025-06-18', capabilities: {}, clientInfo: { name: 'test', version: '1' } };
  const requests = [
    ['initialize', hello],
    ['tools/list', {}],
    ['tools/call', { name: 'recall', arguments: { query: 'due date test' } }],
  ].map(([method, params], id) => `${JSON.stringify({ jsonrpc: '2.0', id, method, params })}\n`);
  const replies = cli(['mcp', '--no-watch', '--all-projects'], requests.join(''))
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  const resultOf = (id: number) => replies.find((reply) => reply.id === id).result;
  return [
    ...resultOf(1).tools.flatMap(({ name, inputSchema }) => inputNames(`mcp ${name}`, inputSchema)),
    ...fieldNames('mcp result ', JSON.parse(resultOf(2).content[0].text)),
  ];
}

async function routeNames(program: string, env: NodeJS.ProcessEnv) {
  const server = spawn(process.execPath, [program, 'serve', '--no-watch', '--all-projects'], { env });
  const [line] = await once(server.stdout, 'data');
  const printed = JSON.parse(String(line));
  const { url, token } = printed.data ?? printed;
  const names: string[] = [];
  for (const route of ROUTES.split(' ')) {
    const reply = await fetch(`${url}/api/v1/${route}`, {
      method: 'POST',
      headers: { Authorization: `Bearer ${token}` },
      body: '{}',
    });
    names.push(`route ${route}: ${reply.status}`);
  }
  server.kill();
  await once(server, 'exit');
  return names;
}
