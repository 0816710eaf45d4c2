import { describe, expect, test } from 'vitest';
import { ask, corpusOf } from '../../support/corpus';

const SIZED = { budget: 4000, isSized: true };
const CHATTER = Array.from({ length: 150 }, (_, at) => ({
  at: '2026-02-01T10:00:00Z',
  turns: [
    `Add field ${at} to the invoice form`,
    `The invoice form has field ${at}, and the retry queue sends it ${at} times.`,
  ],
}));
const BACKOFF = {
  id: '6f3a9c21-0000-4000-8000-000000000000',
  turns: [
    'Why does the retry queue use exponential backoff?',
    'The retry queue uses exponential backoff because the bank bans bursts.',
  ],
};

describe('the size of an answer', () => {
  const corpus = corpusOf(...CHATTER, BACKOFF);

  test('follows the question, while a given budget may be filled', async () => {
    const sized = await ask(corpus, 'why exponential backoff in the retry queue', SIZED);
    expect(sized.items.map(({ text }) => text)).toEqual(BACKOFF.turns);
    const vague = await ask(corpus, 'invoice form field', SIZED);
    const filled = await ask(corpus, 'invoice form field', { budget: 4000 });
    expect(vague.tokens).toBeGreaterThan(3 * sized.tokens);
    expect(filled.tokens).toBeGreaterThan(1.5 * vague.tokens);
    expect(vague.moreBudget).toBeGreaterThan(vague.tokens);
  });

  test('the answer comes first, and leads name passages of sessions that are left out', async () => {
    const { text, items, leads } = await ask(corpus, 'invoice form field', SIZED);
    const parts = items.map(({ isFurther }) => !!isFurther);
    expect(parts).toEqual([...parts].sort());
    expect(text).toMatch(/\nAlso relevant:\n[^]*\nFurther leads/);
    expect(leads).toHaveLength(2);
    for (const { id, sessionId } of leads) {
      expect(text).toMatch(new RegExp(`^${id} 2026-02-01 .*invoice form`, 'm'));
      expect(corpus.passageOf(corpus.findChunk(id)!).session.id).toBe(sessionId);
      expect(items.map((item) => item.sessionId)).not.toContain(sessionId);
    }
  });

  test('a header carries the short id of its session', async () => {
    expect((await ask(corpus, 'exponential backoff')).text).toContain('## 2026-03-02 6f3a9c21\n');
  });
});

describe('the present state', () => {
  const corpus = corpusOf(
    {
      id: 'old',
      at: '2026-01-05T10:00:00Z',
      turns: ['Pick a session store', 'The session store is Redis, because it expires keys by itself.'],
    },
    {
      id: 'new',
      at: '2026-03-09T10:00:00Z',
      turns: ['Hosting got too dear', 'We replaced Redis: the session store moved to Postgres.'],
    },
  );

  test.each(['what is the session store?', 'why did we once pick Redis as the session store?'])(
    '%s gives both statements, and marks the earlier',
    async (query) => {
      const { items, text } = await ask(corpus, query, SIZED);
      const [old, present] = ['expires keys', 'Postgres'].map((words) =>
        items.find((item) => item.text.includes(words))!,
      );
      expect([old.laterId, present.laterId]).toEqual([present.id, undefined]);
      const [, shortId] = /Agent \(earlier; see (\w+)\): The session store is Redis/.exec(text)!;
      expect(text).toContain(`## 2026-03-09 ${shortId}`);
    },
  );

  test('a later mention that takes nothing back marks nothing', async () => {
    const mentioned = corpusOf(BACKOFF, {
      at: '2026-04-01T10:00:00Z',
      turns: ['Log the retry queue backoff', 'It is logged.'],
    });
    expect((await ask(mentioned, 'why did the retry queue get backoff?')).text).not.toContain('earlier');
  });
});

describe('doubt', () => {
  const corpus = corpusOf(...CHATTER, BACKOFF);

  test('a name that memory lacks is named, in the text too', async () => {
    const { quality, text, warnings } = await ask(corpus, 'what did we decide about Mercurial and the queue?');
    expect(quality.level).toBe('low');
    for (const told of [text, warnings[0]]) expect(told).toContain('Nothing in memory mentions Mercurial.');
  });

  test.each(['Remind me. Kindly explain the exponential backoff of the retry queue', 'retry queue backoff in March'])(
    'in "%s" no name is missing',
    async (query) => expect((await ask(corpus, query)).text).not.toContain('mentions'),
  );

  test.each(['3', 'yes, 3 please'])('"%s" names no subject', async (query) => {
    const { quality, warnings, items } = await ask(corpus, query);
    expect([quality.level, warnings[0]]).toEqual(['low', expect.stringContaining('names no subject')]);
    expect(items.length).toBeLessThanOrEqual(3);
  });
});

describe('other words', () => {
  const corpus = corpusOf(...CHATTER, BACKOFF);

  test('are ranked with the question as one', async () => {
    const query = 'why do we wait longer each time we send an invoice again?';
    expect((await ask(corpus, query)).items[0].sessionId).not.toBe(BACKOFF.id);
    const { items } = await ask(corpus, query, { also: ['why exponential backoff', 'retry backoff bursts'] });
    expect([items[0].sessionId, items[0].why.words]).toEqual([BACKOFF.id, expect.arrayContaining(['backoff'])]);
  });

  test("are suggested from the project's own, without those that were asked or that are everywhere", async () => {
    const named = corpusOf(...CHATTER, {
      turns: ['The export hangs', 'The export waits on flushLedger and the invoice form.'],
    });
    const { relatedTerms } = await ask(named, 'export hangs', { wantsRelatedTerms: true });
    expect(relatedTerms).toEqual(['flushLedger']);
  });
});

describe('a fragment comes with what it needs', () => {
  const rows = Array.from({ length: 40 }, (_, at) => `| plan${at}x | ${at * 10} | ${at} |`);
  const lines = Array.from({ length: 60 }, (_, at) => `compiled module${at}x`);
  const corpus = corpusOf({
    turns: [
      'Compare the plans',
      ['| Plan   | Price | Seats |', '|--------|-------|-------|', ...rows].join('\n'),
      { kind: 'command', text: 'make all', output: lines.join('\n') },
      {
        kind: 'reply',
        text: ['Not migrated yet:', ...lines.map((line) => `- old ${line.replace('module', 'table')}`)].join('\n'),
      },
    ],
  });

  test.each([
    ['plan37x', /Agent:\n\| Plan \| Price \| Seats \|\n\|-\|-\|-\|\n\| plan\d\dx/],
    ['module55x', /\$ make all\n…\ncompiled module\d\dx/],
    ['table55x', /Agent: Not migrated yet:\n- old compiled table\d\dx/],
  ])('%s', async (query, expected) => {
    const { text, items } = await ask(corpus, query, { budget: 230 });
    expect(text).toMatch(expected);
    expect(items.find((item) => item.text.includes(query))?.leadIn).toBeDefined();
  });

  test('a short assent brings the question that it answers', async () => {
    const agreed = corpusOf({ turns: ['Tidy up the build', 'Shall I delete the legacy exporter?', 'yes, zap it'] });
    expect((await ask(agreed, 'zap', SIZED)).text).toMatch(/delete the legacy exporter\?\nUser: yes, zap it/);
  });
});
