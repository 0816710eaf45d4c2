import * as z from 'zod';
import { OPERATIONS, type OperationName } from '../operations';

export const MAX_TOOL_BUDGET = 20_000;

const BUDGET = z
  .int()
  .min(0)
  .max(MAX_TOOL_BUDGET, `A tool call may ask for at most ${MAX_TOOL_BUDGET} tokens`)
  .optional()
  .describe('The most tokens of text to return. The default is 4000.');

export interface Tool {
  /** Over MCP. In the editor it is `retrace_<name>`. */
  name: string;
  title: string;
  /** For a model: when to call it, and when not to. */
  description: string;
  operation: OperationName;
  input: z.ZodObject;
  /** `context` is packed text, `page` a part of a document, `request` something to learn, `list` anything else. */
  result: 'context' | 'page' | 'request' | 'list';
  isSearch: boolean;
  writes: boolean;
}

type Sketch = Pick<Tool, 'title' | 'description' | 'result'> & Partial<Pick<Tool, 'name' | 'isSearch' | 'writes'>>;

/** A tool is an operation with the fields that a model has use for. `stricter` narrows some of them. */
function tool(operation: OperationName, fields: string, sketch: Sketch, stricter: z.ZodRawShape = {}): Tool {
  const shape: z.ZodRawShape = OPERATIONS[operation].input.shape;
  const picked = Object.fromEntries(fields.split(' ').map((name) => [name, name === 'budget' ? BUDGET : shape[name]]));
  return {
    name: operation,
    isSearch: false,
    writes: false,
    ...sketch,
    operation,
    input: z.object({ ...picked, ...stricter }),
  };
}

const QUESTION = 'query also budget project allProjects source agent since until';

const QUESTION_FIELDS = {
  also: OPERATIONS.search.input.shape.also.describe(
    'Always give 2 to 4 other wordings, since past sessions seldom used your words: the identifiers, file names, commands or error text that you would expect, and a guess at the answer.',
  ),
  budget: BUDGET.describe(
    'Leave it out to get an answer as long as the question needs. Give one, such as 4000, for more.',
  ),
};

export const TOOLS: Tool[] = [
  tool(
    'search',
    QUESTION,
    {
      title: 'Search Past Sessions',
      description:
        "Find passages in the user's past coding-agent sessions. Use it for one fact from earlier work: a command, an error, a value, an instruction that the user gave. Pass the identifiers and error text that you expect in also. Do not use it for the current code or this conversation; for how something was solved, use recall.",
      result: 'context',
      isSearch: true,
    },
    QUESTION_FIELDS,
  ),
  tool(
    'recall',
    QUESTION,
    {
      title: 'Recall How It Was Solved',
      description:
        'Tell how something was worked out in past coding-agent sessions, as a chain from problem to solution. Use it when the user asks why or how something was done, or before working on a problem that may have come up before. Pass the identifiers and error text that you expect in also. Do not use it for the current code or for general knowledge.',
      result: 'context',
      isSearch: true,
    },
    QUESTION_FIELDS,
  ),
  tool(
    'predict',
    QUESTION,
    {
      title: 'What Came Next',
      description:
        'Tell what was done next the last time that things stood like this. Use it to plan the steps of a recurring task, such as a release. Do not use it to learn the cause of something; use recall.',
      result: 'context',
      isSearch: true,
    },
    QUESTION_FIELDS,
  ),
  tool(
    'why',
    'file budget',
    {
      title: 'Why Is This Here?',
      description:
        'Tell which past session wrote lines of a file, what was asked, and the reason. Use it before changing or removing code whose purpose is unclear. Do not use it to learn what the code does.',
      result: 'context',
    },
    { budget: BUDGET.describe('The most tokens of text to return. The default is 1500.') },
  ),
  tool('brief', 'query role model window used handoff session limit budget iteration group reasoning project', {
    title: 'Get a Briefing',
    description:
      "Get the user's notes, known errors and relevant history for a task, or where the last session left off. Use it once, when starting or taking over work; pass handoff: true in a new chat. Do not use it to answer a specific question.",
    result: 'context',
  }),
  tool('reconstruct', 'session since until budget project allProjects', {
    title: 'Retell a Session or Period',
    description:
      'Tell one past session, or a period, from start to finish. Use it for "what did we do on Tuesday" or to catch up on a session whose id you have. Do not use it to look for a subject; use search.',
    result: 'context',
  }),
  tool('show', 'id budget offset', {
    title: 'Show a Passage or Session',
    description:
      'Show the whole turn around a passage, or a session word for word, a page at a time. Use it when a passage from another tool stops short, or to open a further lead or the session id in a header. Do not use it without an id from another tool, or to skim a long session; use reconstruct.',
    result: 'page',
  }),
  tool(
    'sessions',
    'project allProjects source since until',
    {
      title: 'List Past Sessions',
      description:
        'List past coding-agent sessions with their ids, titles and times, the latest first. Use it to find a session by date or title. Do not use it to find out what was said; use search.',
      result: 'list',
    },
    { limit: z.int().min(1).max(100).default(15).describe('The most sessions to list.') },
  ),
  tool('errors', 'query project allProjects', {
    title: 'Look Up a Known Error',
    description:
      'Look up an error among those solved before in this project, with the solution and a confidence from 0 to 1. Use it when a command fails, with the error text as the query. Do not use it for a bug that gives no error message; use recall.',
    result: 'list',
  }),
  tool(
    'addNote',
    'priority file group for project',
    {
      name: 'remember',
      title: 'Remember a Note',
      description:
        'Save a note that later sessions get in their briefing. Use it when the user asks you to remember something, or states a lasting rule. Do not use it for secrets, for progress reports, or for what this conversation already says: that is remembered anyway.',
      result: 'list',
      writes: true,
    },
    { text: z.string().min(1).max(10_000).describe('What to remember, in a sentence or two that stand alone.') },
  ),
  tool(
    'nextToLearn',
    'skip',
    {
      title: 'Fetch a Session to Learn',
      description:
        'Get the digest of a past session, with instructions for writing down its facts. Use it only when the user asks you to learn from their sessions: do as the text says, pass your JSON to saveFacts, and repeat until nothing is left. Do not use it to look something up.',
      result: 'request',
    },
    {
      size: OPERATIONS.nextToLearn.input.shape.size
        .unwrap()
        .default(4000)
        .describe('The most tokens of a session to send. Give 800 if results are cut short.'),
    },
  ),
  tool('saveFacts', 'request reply', {
    title: 'Save Facts',
    description:
      'Store facts, each checked against its quotations. Use it with the id of a request from nextToLearn, or without one when the user says "remember this" of something in this conversation. reply is {"facts":[{"kind":"decision|rule|fix|procedure|fact|deadend|open","subject","text","asks":[],"quotes":[exact words from the conversation],"files":[]}]}. Do not use it for secrets or progress reports.',
    result: 'list',
    writes: true,
  }),
  tool('searchAll', 'query kinds limit project allProjects', {
    title: 'Search All Memory',
    description:
      'Get the best few results from each of facts, history, notes, known errors and strategies. Use it as a first look when you do not know where an answer would be. Do not use it for a full account; use recall.',
    result: 'list',
    isSearch: true,
  }),
];

export function jsonSchemaOf({ input }: Tool): { type: 'object'; [keyword: string]: unknown } {
  const { $schema, ...schema } = z.toJSONSchema(input, {
    io: 'input',
    // Zod states the limit of every integer, which would cost each request tokens and tell a model nothing.
    override: ({ jsonSchema }) => void (jsonSchema.maximum === Number.MAX_SAFE_INTEGER && delete jsonSchema.maximum),
  });
  return { ...schema, type: 'object' };
}
