import type { ReactNode } from 'react';

/** Untrusted text, of which only the code spans are drawn as such. */
export function FactText({ text }: { text: string }): ReactNode {
  return text.split(/`([^`\n]+)`/).map((piece, at) => (at % 2 ? <code key={at}>{piece}</code> : piece));
}
