import type { Corpus, Passage } from '../indexing/corpus';
import { wordsOf } from '../indexing/words';
import { cosine } from '../indexing/vectors';

const MIN_LENGTH_RATIO = 0.8;
const MIN_COSINE = 0.9;
const MIN_OVERLAP = 0.85;
/** Times, durations and hashes differ from run to run. Any other number may be the very fact that is wanted. */
const INCIDENTAL =
  /\b\d{1,2}:\d\d(?::\d\d)?\S{0,12}|\b\d{1,9}(?:\.\d{1,9})?\s?(?:[mµn]?s)\b|\b(?=[a-f]{0,39}\d)(?=\d{0,39}[a-f])[\da-f]{7,40}\b/g;

const wordsByPassage = new WeakMap<Passage, Set<string>>();

export function isNearDuplicate(corpus: Corpus, a: Passage, b: Passage): boolean {
  if (a.text === b.text) return true;
  if (Math.min(a.text.length, b.text.length) < MIN_LENGTH_RATIO * Math.max(a.text.length, b.text.length)) return false;
  // A command that failed and the same command passing are two events.
  if (a.turn.outcome !== b.turn.outcome) return false;
  const [vectorA, vectorB] = [corpus.vectorOf(a.chunk), corpus.vectorOf(b.chunk)];
  if (vectorA && vectorB && cosine(vectorA, vectorB) < MIN_COSINE) return false;
  const [wordsA, wordsB] = [wordSetOf(a), wordSetOf(b)];
  const differing = [...wordsA]
    .filter((word) => !wordsB.has(word))
    .concat([...wordsB].filter((word) => !wordsA.has(word)));
  const shared = (wordsA.size + wordsB.size - differing.length) / 2;
  return (
    shared > 0 &&
    shared >= MIN_OVERLAP * (shared + differing.length) &&
    !differing.some((word) => /\d|^(?:not?|never)$|n['’]t$/.test(word))
  );
}

function wordSetOf(passage: Passage): Set<string> {
  let words = wordsByPassage.get(passage);
  if (!words)
    wordsByPassage.set(passage, (words = new Set(wordsOf(passage.text.toLowerCase().replace(INCIDENTAL, ' ')))));
  return words;
}
