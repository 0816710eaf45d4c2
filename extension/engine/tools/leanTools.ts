// What `retrace mcp --lean` lists. Many agents send every tool's definition with every request, so each word here is
// paid for again and again. They are the usual tools under the same names, and none of them writes.

const text = (description: string): object => ({ type: 'string', description });
const QUESTION = {
  query: { type: 'string' },
  also: {
    type: 'array',
    items: { type: 'string' },
    description: '2 to 4 other wordings: likely identifiers, error text, a guess at the answer.',
  },
  budget: { type: 'integer', description: 'Tokens. Omit unless you need more.' },
};

function lean(
  name: string,
  description: string,
  properties: object,
  ...required: string[]
): { name: string; description: string; inputSchema: object } {
  return { name, description, inputSchema: { type: 'object', properties, required } };
}

export const LEAN_TOOLS = [
  lean(
    'recall',
    "How or why something was worked out in the user's past agent sessions, from problem to solution.",
    QUESTION,
    'query',
  ),
  lean(
    'search',
    'One fact from past sessions: a command, an error, a value, something the user said.',
    QUESTION,
    'query',
  ),
  lean(
    'why',
    'Which session wrote lines of a file, and why. Use it before changing unclear code.',
    { file: text('FILE:LINE or FILE:LINE-LINE') },
    'file',
  ),
  lean('errors', 'What solved an error before.', { query: text('The error text.') }, 'query'),
  lean('brief', "The user's notes, and where the last session left off.", {
    handoff: { type: 'boolean', description: 'True in a new chat.' },
  }),
  lean(
    'show',
    'A passage or a session in full, by an id from another answer.',
    { id: { type: 'string' }, offset: { type: 'integer' } },
    'id',
  ),
];
