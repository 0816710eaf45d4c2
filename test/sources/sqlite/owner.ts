// Another program that has a database open: native SQLite, through Python.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { createInterface } from 'node:readline';
import { onTestFinished } from 'vitest';
import { findProgram } from '../../../scripts/lib/paths.mjs';

const PYTHON = findProgram('python3', 'python');
export const hasNativeSqlite = PYTHON !== undefined;

const SCRIPT = `
import json, sqlite3, sys
database = sqlite3.connect(sys.argv[1], isolation_level=None, timeout=0)
for line in sys.stdin:
    sql, values = json.loads(line)
    try: print(json.dumps({'rows': database.execute(sql, values).fetchall()}), flush=True)
    except Exception as error: print(json.dumps({'error': str(error)}), flush=True)
database.close()`;

export async function openAsOwner(path: string, ...setUp: string[]) {
  mkdirSync(dirname(path), { recursive: true });
  const child = spawn(PYTHON, ['-X', 'utf8', '-c', SCRIPT, path], { stdio: ['pipe', 'pipe', 'inherit'] });
  const ended = once(child, 'exit');
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const close = async () => void (child.stdin.end(), await ended);
  onTestFinished(close);
  const run = async (sql: string, ...values: unknown[]) => {
    const bound = values.map((value) => (typeof value === 'object' && value ? JSON.stringify(value) : value));
    child.stdin.write(`${JSON.stringify([sql, bound])}\n`);
    const { rows, error } = JSON.parse((await replies.next()).value);
    if (error) throw new Error(error);
    return rows;
  };
  for (const sql of setUp) await run(sql);
  return { run, close, kill: async () => void (child.kill('SIGKILL'), await ended) };
}

export const WAL = ['PRAGMA journal_mode = WAL', 'PRAGMA synchronous = OFF'];
