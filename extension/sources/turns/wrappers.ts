/** Tags in which programs, and not people, speak to a model. A person's own tags, such as `<context>`, stay. */
const WRAPPER =
  /<((?:[a-z]{1,20}[_:-]){0,3}(?:(?:system|developer)[_-](?:instructions?|prompt|reminder|context|message|notification)|hook(?:[_-](?:context|output|prompt))?|submit[_-]context|environment[_-](?:details|context)))(?: [^<>\n]{0,300})?>/gi;

/** Removes each wrapper that starts a line, or follows another, and is closed. One that a sentence mentions stays. */
export function withoutWrappers(text: string): string {
  if (!text.includes('</')) return text;
  const unclosed = new Set<string>();
  let kept = '';
  let from = 0;
  for (const { index, 1: tag } of text.matchAll(WRAPPER)) {
    if (index < from || unclosed.has(tag) || (index !== from && text[index - 1] !== '\n')) continue;
    const close = text.indexOf(`</${tag}>`, index);
    if (close < 0) {
      unclosed.add(tag);
      continue;
    }
    kept += text.slice(from, index);
    from = close + tag.length + 3;
  }
  return from === 0 ? text : (kept + text.slice(from)).trim();
}
