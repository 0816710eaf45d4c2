import { O200K_TOKEN_SPLIT_REGEX } from 'gpt-tokenizer/encodingParams/constants';

export type CountTokens = (text: string) => number;

/** o200k_base's rule for splitting text into pieces, as it applies to ASCII. */
const ASCII_PIECE =
  /[^\r\nA-Za-z\d\x80-\uffff]?(?:[A-Z]*[a-z]+|[A-Z]+)(?:'(?:[sSdDmMtT]|[lL][lL]|[vVrR][eE]))?|\d{1,3}| ?[^\t-\r A-Za-z\d\x80-\uffff]+[\r\n/]*|[\t-\r ]*[\r\n]+|[\t-\r ]+(?![^\t-\r ])|[\t-\r ]+/y;
const NOT_ASCII = /[\x80-\uffff]/g;
const OTHER_SPACE = /[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]/;
/** A piece can depend on this many characters after it: those of "'ll". */
const LOOK_AHEAD = 3;
const SLOTS = 1 << 19;
const NO_RANK = 0x7fffffff;

/**
 * Counts o200k_base tokens exactly as gpt-tokenizer does, from the flat file that the build makes of its vocabulary:
 * the token count, a hash table of ranks, each token's end, then their bytes. The library takes a quarter of a second to
 * load, which is half of a cold question.
 */
export function createTokenCounter(vocabulary: Uint8Array): CountTokens {
  const { buffer, byteOffset } = vocabulary;
  const size = new Uint32Array(buffer, byteOffset, 1)[0];
  const slots = new Int32Array(buffer, byteOffset + 4, SLOTS);
  const ends = new Uint32Array(buffer, byteOffset + 4 * (1 + SLOTS), size);
  const tokens = vocabulary.subarray(4 * (1 + SLOTS + size));

  const rankOf = (bytes: Uint8Array, from: number, to: number): number => {
    for (let slot = slotOf(bytes, from, to); slots[slot] !== 0; slot = (slot + 1) & (SLOTS - 1)) {
      const rank = slots[slot] - 1;
      const start = rank === 0 ? 0 : ends[rank - 1];
      if (ends[rank] - start !== to - from) continue;
      let at = from;
      while (at < to && bytes[at] === tokens[start + at - from]) at++;
      if (at === to) return rank;
    }
    return NO_RANK;
  };

  const anyPiece = new RegExp(O200K_TOKEN_SPLIT_REGEX.source, `${O200K_TOKEN_SPLIT_REGEX.flags.replace('g', '')}y`);
  return (text) => {
    const bytes = Buffer.from(text);
    const hasOtherSpace = bytes.length !== text.length && OTHER_SPACE.test(text);
    let notAsciiAt = bytes.length === text.length ? Infinity : -1;
    let count = 0;
    for (let at = 0, byteAt = 0; at < text.length;) {
      if (notAsciiAt < at) {
        NOT_ASCII.lastIndex = at;
        notAsciiAt = NOT_ASCII.test(text) ? NOT_ASCII.lastIndex - 1 : Infinity;
      }
      ASCII_PIECE.lastIndex = anyPiece.lastIndex = at;
      const isAscii = !hasOtherSpace && ASCII_PIECE.test(text) && ASCII_PIECE.lastIndex + LOOK_AHEAD <= notAsciiAt;
      const end = isAscii ? ASCII_PIECE.lastIndex : anyPiece.test(text) ? anyPiece.lastIndex : at + 1;
      const byteEnd = byteAt + (isAscii ? end - at : Buffer.byteLength(text.slice(at, end)));
      count +=
        byteEnd - byteAt === 1 || rankOf(bytes, byteAt, byteEnd) !== NO_RANK
          ? 1
          : countMerged(bytes, byteAt, byteEnd, rankOf);
      at = end;
      byteAt = byteEnd;
    }
    return count;
  };
}

function slotOf(bytes: Uint8Array, from: number, to: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = from; at < to; at++) hash = Math.imul(hash ^ bytes[at], 0x01000193);
  return (hash ^ (hash >>> 13)) & (SLOTS - 1);
}

/** Byte-pair encoding: joins the adjacent pair of the lowest rank, the leftmost first, until none is a token. */
function countMerged(
  bytes: Uint8Array,
  from: number,
  to: number,
  rankOf: (bytes: Uint8Array, from: number, to: number) => number,
): number {
  const length = to - from;
  const next: number[] = [];
  const previous: number[] = [];
  const ranks: number[] = [];
  // The lowest rank in each block, so that a long piece is not scanned whole for every merge.
  const blockSize = Math.max(16, Math.ceil(Math.sqrt(length)));
  const lowest: number[] = [];
  const refreshBlock = (block: number): void => {
    let best = NO_RANK;
    for (let at = block * blockSize; at < length && at < (block + 1) * blockSize; at++)
      if (ranks[at] < best) best = ranks[at];
    lowest[block] = best;
  };
  const setRank = (at: number, rank: number): void => {
    ranks[at] = rank;
    refreshBlock(Math.floor(at / blockSize));
  };
  const pairRankAt = (at: number): number =>
    next[at] < length ? rankOf(bytes, from + at, from + next[next[at]]) : NO_RANK;
  for (let at = 0; at < length; at++) {
    next.push(at + 1);
    previous.push(at - 1);
    ranks.push(at + 1 < length ? rankOf(bytes, from + at, from + at + 2) : NO_RANK);
  }
  for (let block = 0; block * blockSize < length; block++) refreshBlock(block);

  for (let count = length; ; count--) {
    let block = 0;
    for (let other = 1; other < lowest.length; other++) if (lowest[other] < lowest[block]) block = other;
    if (lowest[block] === NO_RANK) return count;
    const at = ranks.indexOf(lowest[block], block * blockSize);
    const joined = next[at];
    next[at] = next[joined];
    if (next[at] < length) previous[next[at]] = at;
    setRank(joined, NO_RANK);
    setRank(at, pairRankAt(at));
    if (previous[at] >= 0) setRank(previous[at], pairRankAt(previous[at]));
  }
}
