// Measures cleaning and redaction: false positives, damage to evidence, speed, and growth on hostile input.
// Run from the project's root. `--hits MODE` prints every line that the mode changes; `--hostile` takes minutes.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cleanText } from '../../extension/core/text/cleanText';
import { redact, REDACTION_MODES, type RedactionMode } from '../../extension/core/redaction/redact';

const DATA = '../shared/data';
const MARKER = '[REDACTED]';
const OPAQUE_FIELD = /signature|encrypted|opaque/i;
const BASE64_BLOB = /^(?:data:[\w/+-]+;base64,)?[\w+/=-]{400}/;
const HOSTILE_UNITS = [
  ...['a', 'A1b', ' ', '\\', '"', '\r', '\x1b[', '\x1b]', '\x1b[0;', '\ud800', 'key', 'key=', 'token: ', 'password='],
  ...['password="', 'password=$', 'password=a1 ', 'password is ', 'sk-', 'eyJ', 'eyJ-', '://a:', 'curl ', 'mysql '],
  ...['Bearer ', 'cookie:a=', 'Cookie: a=b; ', '&code=', '-----BEGIN PRIVATE KEY-----', '-----END PRIVATE KEY-----\n'],
];
const HOSTILE_PREFIXES = [
  'password=',
  'password="',
  'ghp_',
  'eyJhbGciOiJ9.',
  '\x1b[',
  '\x1b]',
  '-----BEGIN PRIVATE KEY-----\n',
];

const { values: options } = parseArgs({ options: { hits: { type: 'string' }, hostile: { type: 'boolean' } } });
if (options.hostile) reportHostileInput();
else if (!existsSync(DATA)) console.log(`Skipped: ${DATA} is not there.`);
else if (options.hits) printHits(options.hits as RedactionMode);
else reportSamples();

function reportSamples(): void {
  const strings = readStrings(join(DATA, 'coding/home'));
  const megabytes = strings.reduce((sum, text) => sum + Buffer.byteLength(text), 0) / 1e6;
  const distinct = [...new Set(strings.map(cleanText))];
  console.log(`${strings.length} strings, ${distinct.length} distinct, ${megabytes.toFixed(1)} MB`);
  for (const mode of REDACTION_MODES) {
    const seconds = Math.min(...[1, 2, 3, 4, 5].map(() => cpuSeconds(strings, mode)));
    const lines = changedLines(distinct, mode);
    console.log(`${mode}: ${(megabytes / seconds).toFixed(0)} MB/s, ${lines.size} distinct lines changed`);
  }
  for (const set of readdirSync(DATA)) reportEvidence(set);
}

/** A quote is judged inside each string that holds it, since its surroundings decide what is redacted. */
function reportEvidence(set: string): void {
  const squeeze = (text: string): string => text.replace(/\s+/g, ' ');
  const questions = parseRecords(join(DATA, set, 'questions.jsonl')) as { evidence: string[] }[];
  const quotes = questions.flatMap(({ evidence }) => evidence).map(squeeze);
  const strings = [...new Set(readStrings(join(DATA, set, 'home')))];
  for (const mode of REDACTION_MODES) {
    const changed = strings
      .map((text) => [text, redact(cleanText(text), mode)])
      .filter(([before, after]) => before !== after)
      .map((pair) => pair.map(squeeze));
    const damaged = quotes.filter((quote) =>
      changed.some(([before, after]) => before.includes(quote) && !after.includes(quote)),
    );
    console.log(`${set}, ${mode}: ${damaged.length} of ${quotes.length} evidence quotes damaged`, ...damaged);
    if (mode === 'pattern_only' && damaged.length > 0) process.exitCode = 1;
  }
}

function printHits(mode: RedactionMode): void {
  const strings = [...new Set(readStrings(join(DATA, 'coding/home')).map(cleanText))];
  for (const [before, after] of changedLines(strings, mode)) {
    let at = 0;
    while (before[at] === after[at]) at++;
    console.log(`${before.slice(Math.max(0, at - 50), at).trimStart()}⟦${before.slice(at, at + 70)}`);
  }
}

function changedLines(strings: string[], mode: RedactionMode): Map<string, string> {
  const changed = new Map<string, string>();
  for (const text of strings) {
    const redacted = redact(text, mode);
    if (!redacted.includes(MARKER)) continue;
    const after = redacted.split('\n');
    text.split('\n').forEach((line, index) => line !== after[index] && changed.set(line, after[index]));
  }
  return changed;
}

/** Ten times the text should take ten times as long; quadratic work would take a hundred. */
function reportHostileInput(): void {
  const shapes = [
    ...HOSTILE_UNITS.map((unit) => ['', unit]),
    ...HOSTILE_PREFIXES.map((prefix) => [prefix, prefix.startsWith('\x1b') ? ';' : 'a']),
  ];
  for (const [prefix, unit] of shapes) {
    const [small, large] = [2e6, 2e7].map((chars) => cpuSeconds([prefix + unit.repeat(chars / unit.length)], 'both'));
    console.log(
      `${JSON.stringify(prefix + unit)}: 20 MB in ${large.toFixed(2)} s, ${(large / small).toFixed(1)} times 2 MB`,
    );
  }
}

function cpuSeconds(strings: string[], mode: RedactionMode): number {
  const started = process.cpuUsage();
  for (const text of strings) redact(cleanText(text), mode);
  const { user, system } = process.cpuUsage(started);
  return (user + system) / 1e6;
}

function readStrings(folder: string): string[] {
  const strings: string[] = [];
  const visit = (value: unknown): void => {
    if (typeof value === 'string') {
      if (!BASE64_BLOB.test(value)) strings.push(value);
    } else if (value && typeof value === 'object') {
      for (const [field, child] of Object.entries(value)) if (!OPAQUE_FIELD.test(field)) visit(child);
    }
  };
  for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' })) {
    if (/\.jsonl?$/.test(file)) visit(parseRecords(join(folder, file)));
  }
  return strings;
}

function parseRecords(path: string): unknown[] {
  const text = readFileSync(path, 'utf8');
  return (path.endsWith('.jsonl') ? text.split('\n') : [text]).flatMap((record) => {
    try {
      return [JSON.parse(record) as unknown];
    } catch {
      // The samples keep their blank and half-written lines.
      return [];
    }
  });
}
