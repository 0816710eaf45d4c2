import { isObject, parseJson, type JsonObject } from '../../core/json';
import { compressedLines } from './compressedLines';
import { recordsEnding } from './tornLine';
import { MAX_RECORD_BYTES, MAX_RECORD_MB, type RawLine, type TextFile } from './textFile';

export const BYTES_PER_EVENT_LOOP_TURN = 2_000_000;
export const NOT_UTF8 = 'is not valid UTF-8, so some characters were replaced. Save the file as UTF-8.';

const BLOCK_BYTES = 1 << 20;

interface JsonLine {
  /** Absent if the line is blank, or was reported and skipped. */
  record: JsonObject | undefined;
  offset: number;
  byteLength: number;
  /** Counted from 1. */
  number: number;
}

/** The lines of a JSON Lines file from the start of one of them. Reports never quote the file. */
export function* jsonLines(
  file: TextFile,
  from: { offset: number; line: number },
  report: (message: string) => void,
): Generator<JsonLine> {
  const lines = file.isCompressed ? compressedLines(file, report) : rawLines(file, Math.max(from.offset, file.start));
  let number = from.line;
  for (const line of lines) {
    number++;
    const { offset, byteLength } = line;
    const parsed = parseLine(file, line, number, report);
    if (!Array.isArray(parsed)) yield { record: parsed, offset, byteLength, number };
    else for (const record of parsed) yield { record, offset, byteLength, number };
  }
}

function parseLine(
  file: TextFile,
  { bytes, isTerminated }: RawLine,
  number: number,
  report: (message: string) => void,
): JsonObject | JsonObject[] | undefined {
  if (!bytes) {
    report(`Line ${number} is over the limit of ${MAX_RECORD_MB} MB and was skipped.`);
    return undefined;
  }
  const text = file.decode(bytes).trim();
  if (text === '') return undefined;
  // A crash can leave zero bytes in front of the next record that is appended.
  const record = parseJson(text.startsWith('\0') ? text.replace(/^\0+/, '') : text);
  if (isObject(record)) {
    if (file.lostCharacters(bytes, text)) report(`Line ${number} ${NOT_UTF8}`);
    return record;
  }
  if (text.includes('}\r{')) {
    report(`Line ${number} holds records that end in CR alone. Save the file with LF or CRLF.`);
    return undefined;
  }
  const { records, isWhole } = recordsEnding(text);
  if (records.length > 0) {
    if (!isWhole) report(`Line ${number} starts with a record that was cut off, which was skipped. The rest was read.`);
    return records;
  }
  if (isTerminated) report(`Line ${number} is not a JSON record and was skipped.`);
  else report(`Line ${number}, the last, is incomplete. It will be read once it is finished.`);
  return undefined;
}

function* rawLines(file: TextFile, from: number): Generator<RawLine> {
  let offset = from;
  while (offset < file.size) {
    const block = file.bytes(offset, BLOCK_BYTES);
    let start = 0;
    for (let end = file.indexOfNewline(block, 0); end >= 0; end = file.indexOfNewline(block, start)) {
      yield { bytes: block.subarray(start, end), offset: offset + start, byteLength: end - start, isTerminated: true };
      start = end + file.newlineBytes;
    }
    offset += start;
    if (start > 0) continue;

    // Measuring a long line before reading it means that one over the limit is never held.
    const end = findNewline(file, offset + block.length);
    const byteLength = (end ?? file.size) - offset;
    const bytes = byteLength > MAX_RECORD_BYTES ? undefined : file.bytes(offset, byteLength);
    yield { bytes, offset, byteLength, isTerminated: end !== undefined };
    offset += byteLength + file.newlineBytes;
  }
}

function findNewline(file: TextFile, from: number): number | undefined {
  for (let offset = from; offset < file.size; offset += BLOCK_BYTES) {
    const at = file.indexOfNewline(file.bytes(offset, BLOCK_BYTES), 0);
    if (at >= 0) return offset + at;
  }
  return undefined;
}
