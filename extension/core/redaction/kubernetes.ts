import { matchAt, type Rule, type Span } from './scanner';
import { isPlaceholder } from './values';

const KIND = /^\W*kind: ["']?Secret["']?$/m;
const DATA =
  /(?<=(?:^|\n)(?<indent> {0,12})(?:string)?)data:(?<entries>(?:\n\k<indent> {1,4}[\w.-]{1,100}: [^\n]+){1,200})/diy;
const ENTRY = /(?<=: ["']?)[^\s"'|>][^\n"']*/g;
const MANIFEST_REACH_CHARS = 1500;

/** Every value of a Kubernetes Secret, whatever its name. `kubectl` prints the kind after the data, people before. */
export const kubernetesRule: Rule = {
  triggers: ['data:\n'],
  find(text, at): Span[] | undefined {
    const range = matchAt(DATA, text, at)?.indices?.groups?.entries;
    if (!range) return undefined;
    const [start, end] = range;
    const before = text
      .slice(Math.max(0, at - MANIFEST_REACH_CHARS), at)
      .split(/\n---|apiVersion:/)
      .at(-1);
    const after = text.slice(end, end + MANIFEST_REACH_CHARS).split(/\n---|apiVersion:/, 1)[0];
    if (!KIND.test(`${before}\n${after}`)) return undefined;
    return [...text.slice(start, end).matchAll(ENTRY)]
      .filter(([value]) => !isPlaceholder(value))
      .map(({ 0: value, index }) => ({ start: start + index, end: start + index + value.length }));
  },
};
