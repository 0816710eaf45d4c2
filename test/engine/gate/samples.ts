// One record of each kind. Each states every field that it can, with the project's path and a secret wherever they fit.
export const PROJECT = '/projects/orchard';
export const SECRET = 'Vx7kQ2pLm9Zr';
export const AT_MS = Date.parse('2026-03-02T10:00:10Z');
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
  incognito: { id: 'one', value: { fromMs: 1, untilMs: 2, changed: [], isRead: true } },
};
