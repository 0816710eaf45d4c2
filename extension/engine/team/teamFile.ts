// Reading and writing a file of the user's repository, in the encoding that it has.
import { chmodSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { removeLeftoversOf, replaceFile } from '../../store/files';
import { checkReplaceable } from '../connect/othersFiles';

interface Encoding {
  mark: Buffer;
  decode(bytes: Buffer): string;
  encode(text: string): Buffer;
}

const UTF8: Encoding = { mark: Buffer.of(), decode: (bytes) => bytes.toString(), encode: (text) => Buffer.from(text) };
const MARKED: Encoding[] = [
  { ...UTF8, mark: Buffer.of(0xef, 0xbb, 0xbf) },
  {
    mark: Buffer.of(0xff, 0xfe),
    decode: (bytes) => bytes.toString('utf16le'),
    encode: (text) => Buffer.from(text, 'utf16le'),
  },
  {
    mark: Buffer.of(0xfe, 0xff),
    decode: (bytes) => new TextDecoder('utf-16be', { ignoreBOM: true }).decode(bytes),
    encode: (text) => Buffer.from(text, 'utf16le').swap16(),
  },
];

interface TeamFile {
  /** Empty for a file that is not there yet. */
  text: string;
  save(text: string): void;
}

/** It and `save` throw the reason why the file has to be left alone. `file` is no link. */
export function openTeamFile(file: string): TeamFile {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats && !existsSync(dirname(file))) throw new Error('Its folder is not there. Make it, or name another file.');
  if (!stats) return { text: '', save: (text) => writeFileSync(file, text, { flag: 'wx' }) };
  if (!stats.isFile()) throw new Error('It is not a file. Name one.');
  const bytes = readFileSync(file);
  const encoding = MARKED.find(({ mark }) => mark.equals(bytes.subarray(0, mark.length))) ?? UTF8;
  const bytesOf = (text: string): Buffer => Buffer.concat([encoding.mark, encoding.encode(text)]);
  const text = encoding.decode(bytes.subarray(encoding.mark.length));
  if (text.includes('\0') || !bytesOf(text).equals(bytes))
    throw new Error('It is neither UTF-8, nor UTF-16 with a byte-order mark. Save it as UTF-8.');
  const beforeRename = (temporary: string): void => {
    if (!readFileSync(file).equals(bytes)) throw new Error('Another program changed it just now. Try again.');
    chmodSync(temporary, stats.mode);
  };
  return {
    text,
    save(updated): void {
      checkReplaceable(file);
      removeLeftoversOf(file);
      replaceFile(file, bytesOf(updated), { durable: true, beforeRename, explain: (error) => error });
    },
  };
}
