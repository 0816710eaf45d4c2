import type { Element, ElementContent, Root } from 'hast';
import { memo, type ReactNode } from 'react';
import ReactMarkdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';
import { Boundary } from './Boundary';
import { splitAtWords } from './Marked';

const heading: Components['h1'] = ({ children }) => <p className="markdown-heading">{children}</p>;

/** Nothing that loads, leads anywhere or takes input. Raw HTML is shown as text by the library. */
const INERT: Components = {
  a: ({ children, href, node }) => {
    const [first] = node?.children ?? [];
    const isBare = first?.type === 'text' && href?.endsWith(first.value);
    return (
      <>
        {children}
        {!isBare && <span className="muted"> ({href})</span>}
      </>
    );
  },
  img: ({ alt, src }) => <span className="muted">{`![${alt}](${src})`}</span>,
  input: ({ checked }) => (checked ? '[x]' : '[ ]'),
  ...{ h1: heading, h2: heading, h3: heading, h4: heading, h5: heading, h6: heading },
};

/** Untrusted Markdown, with `words` marked. */
export const Markdown = memo(function Markdown({ text, words = [] }: { text: string; words?: string[] }): ReactNode {
  return (
    <div className="markdown">
      {/* Text can be nested deeper than the parser's stack. */}
      <Boundary fallback={() => <p>{text}</p>}>
        <ReactMarkdown
          components={INERT}
          remarkPlugins={[[remarkGfm, { singleTilde: false }]]}
          rehypePlugins={[
            () => (tree: Root) => {
              restoreNames(tree, text);
              mark(tree, words);
            },
          ]}
          urlTransform={(url) => url}
        >
          {text}
        </ReactMarkdown>
      </Boundary>
    </div>
  );
});

/** The marks in `__tests__` and in a glob are part of a name, though Markdown reads them as emphasis. */
function restoreNames(parent: Root | Element, source: string): void {
  parent.children = (parent.children as ElementContent[]).map((node): ElementContent => {
    if (node.type !== 'element') return node;
    const [start, end] = [node.position?.start.offset ?? 0, node.position?.end.offset ?? 0];
    const value = source.slice(start, end);
    const isInPath = /[\\/]/.test(source.charAt(start - 1)) || /^(?:[\\/]|\.\w)/.test(source.slice(end, end + 2));
    const isName = /^(?:strong|em)$/.test(node.tagName) && (isInPath || /^__\w+__$/.test(value));
    if (!isName) restoreNames(node, source);
    return isName ? { type: 'text', value } : node;
  });
}

function mark(parent: Root | Element, words: string[]): void {
  parent.children = (parent.children as ElementContent[]).flatMap((node): ElementContent[] => {
    if (node.type === 'element') mark(node, words);
    if (node.type !== 'text') return [node];
    return splitAtWords(node.value, words).map((value, at) =>
      at % 2
        ? { type: 'element', tagName: 'mark', properties: {}, children: [{ type: 'text', value }] }
        : { type: 'text', value },
    );
  });
}
