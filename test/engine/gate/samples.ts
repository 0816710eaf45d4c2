// One record of each kind. Each states every field that it can, with the project's path and a secret wherever they fit.
export const PROJECT = '/projects/orchard';
export const SECRET = 'Vx7kQ2pLm9Zr';
const AT_MS = Date.parse('2026-03-02T10:00:10Z');
const words = (name: string) => `${name} password=${SECRET}`;

export const SAMPLES: Record<string, { id: string; value: any }> = {
  session: {
    id: 'talk',
    value: { id: 'talk', source: 'claude-code', cwd: PROJECT, title: words('Title'), branch: words('branch') },
  },
  turn: { id: 'talk', value: { key: 'talk-0', kind: 'prompt', timeMs: AT_MS, text: words('Prompt') } },
  note: {
    id: 'aaaaaaaaaa',
    value: {
      text: words('Note'),
      project: PROJECT,
      repository: 'example.com/team/orchard',
      file: words('file'),
      priority: 'high',
      group: words('group'),
      roles: [],
      createdAtMs: AT_MS,
      pin: { sessionId: 'quoted', turnKey: 'quoted-0', start: 0, end: 5, text: words('Quote') },
    },
  },
  merge: { id: '/projects/old', value: { from: '/projects/old', into: PROJECT, atMs: AT_MS } },
  verdict: { id: 'one', value: { patternId: 'abc', isRight: true, atMs: AT_MS } },
  muted: { id: 'bbbbbbbbbb', value: { atMs: AT_MS } },
  delivery: { id: 'one', value: { noteIds: ['aaaaaaaaaa'], strategyIds: [], atMs: AT_MS } },
  fact: {
    id: 'cccccccccccc',
    value: {
      ...Object.fromEntries(
        ['subject', 'text', 'replaces', 'replacedBy', 'sameAs', 'branch'].map((field) => [field, words(field)]),
      ),
      kind: 'decision',
      asks: [words('Ask')],
      files: [words('file')],
      expects: { files: [words('file')], names: [words('name')] },
      origin: 'work',
      isPlan: true,
      sessionId: 'quoted',
      quotes: [{ turnKey: 'quoted-0', text: words('Quote'), timeMs: AT_MS }],
      alsoFrom: [{ turnKey: 'quoted-0', text: words('Quote') }],
      project: PROJECT,
      repository: 'example.com/team/orchard',
      learntAtMs: AT_MS,
    },
  },
  judgement: {
    id: 'cccccccccccc',
    value: {
      isKept: true,
      text: words('Wording'),
      atMs: AT_MS,
      project: PROJECT,
      repository: 'example.com/team/orchard',
      sessionId: 'quoted',
      quotes: [{ turnKey: 'quoted-0', text: words('Quote') }],
    },
  },
  learnt: {
    id: 'quoted',
    value: { sessionId: 'quoted', through: { turnKey: 'quoted-0', timeMs: AT_MS }, wholeAt: 1, failedAtMs: AT_MS },
  },
  spent: { id: '2026-03-02', value: { tokens: 900, requests: 1, atMs: AT_MS } },
  incognito: { id: 'one', value: { fromMs: 1, untilMs: 2, changed: [], isRead: true } },
};
