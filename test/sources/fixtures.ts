import { mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { readTranscript } from '../../extension/sources/readTranscript';

export const SESSION = '11111111-1111-4111-8111-111111111111';
export const CLAUDE_PATH = `.claude/projects/-shop/${SESSION}.jsonl`;

/** Writes files into a folder that goes when the test ends, and returns a function from names to their paths. */
export function folderWith(files = {}) {
  const root = mkdtempSync(join(tmpdir(), 'retrace-sources-'));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  const at = (name = '') => join(root, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    writeFileSync(
      at(name),
      isRaw
        ? content
        : Array.isArray(content) && !name.endsWith('.json')
          ? jsonl(content)
          : JSON.stringify(content, null, 2),
    );
  }
  return at;
}

export const jsonl = (records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');

/** Keeps batches as the store does: turns are upserted by key, and the position is saved as JSON. */
export class Memory {
  byId = new Map();
  problems = [];
  titles = [];
  batches = [];
  positions = new Map();

  async read(path, source = 'claude-code') {
    const file = { path, source, size: statSync(path).size, mtimeMs: 1 };
    this.batches = [];
    for await (const batch of readTranscript(file, this.positions.get(path))) {
      for (const { sessionId, key } of batch.retracted ?? []) this.byId.get(sessionId)?.turns.delete(key);
      for (const { turns, ...facts } of batch.sessions) {
        const session = { turns: new Map(), ...this.byId.get(facts.id), ...facts };
        for (const turn of turns) session.turns.set(turn.key, turn);
        this.byId.set(facts.id, session);
      }
      this.batches.push(batch);
      this.titles.push(...batch.titles);
      this.problems.push(...batch.problems.map(({ message }) => message));
      this.positions.set(path, JSON.parse(JSON.stringify(batch.position)));
    }
    return this;
  }

  get sessions() {
    const sessions = [...this.byId.values()].map((session) => ({ ...session, turns: [...session.turns.values()] }));
    return sessions.sort((a, b) => (a.id < b.id ? -1 : 1));
  }

  get turns() {
    return this.sessions.flatMap(({ turns }) => turns);
  }

  get story() {
    return this.turns.map(({ kind, text }) => `${kind}: ${text}`);
  }
}

export const user = (content, more = {}) => ({ type: 'user', message: { role: 'user', content }, ...more });
export const assistant = (content, message = {}, more = {}) => ({
  type: 'assistant',
  message: { model: 'model-a', content, ...message },
  ...more,
});
export const say = (text, message = {}, more = {}) => assistant([{ type: 'text', text }], message, more);
export const call = (id, name, input, message = {}) =>
  assistant([{ type: 'tool_use', id: `toolu_${id}`, name, input }], message);
export const result = (id, content, block = {}, more = {}) =>
  user([{ type: 'tool_result', tool_use_id: `toolu_${id}`, content, ...block }], more);

/** Gives records their envelope: uuids u0, u1, …, each under the one before. */
export const chain = (records, shared = {}) =>
  records.map((record, index) => ({
    parentUuid: index === 0 ? null : `u${index - 1}`,
    uuid: `u${index}`,
    sessionId: SESSION,
    cwd: '/shop',
    timestamp: new Date(Date.UTC(2026, 0, 1, 0, 0, index)).toISOString(),
    ...shared,
    ...record,
  }));

export const readClaudeFile = (content) => new Memory().read(folderWith({ [CLAUDE_PATH]: content })(CLAUDE_PATH));
export const readClaude = (...records) => readClaudeFile(chain(records));

// In UTF-16, U+0A0A and U+0100 put the bytes of a newline across two characters.
export const TEXT = 'héllo \u0100\u0a0a\u0100 \u2028 😀 <|endoftext|>';
const utf16 = (text) => Buffer.from(text, 'utf16le');

export const FORMS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16 LE': (text) => utf16(`\ufeff${text}`),
  'UTF-16 BE': (text) => utf16(`\ufeff${text}`).swap16(),
  'unmarked UTF-16 LE': utf16,
  'unmarked UTF-16 BE': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  'blank lines': (text) => `\n${text.replaceAll('\n', '\n \n')}`,
  'no final newline': (text) => text.trimEnd(),
};
