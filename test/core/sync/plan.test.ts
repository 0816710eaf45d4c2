import { expect, test } from 'vitest';
import { planExchange, planForgetting } from '../../../extension/core/sync/plan';

const agreed = { rank: 1, hash: 'a', local: 'a' };

test.each([
  ['a new item is sent', { held: 'a' }, 'send'],
  ['one that both have is left alone', { held: 'a', offer: [1, 'a'], agreed }, ''],
  ['one that both read from one transcript is only noted', { held: 'a', offer: [1, 'a'] }, 'note'],
  ['a later version is taken', { held: 'a', offer: [2, 'b'], agreed }, 'take'],
  ['a change made here is sent', { held: 'b', offer: [1, 'a'], agreed }, 'send'],
  [
    'of two changes at once both are offered, and the higher hash wins',
    { held: 'b', offer: [2, 'c'], agreed },
    'send take',
  ],
  ['one that the folder lost is sent again', { held: 'a', agreed }, 'send'],
  ['one that the store lost is taken again', { offer: [1, 'a'], agreed }, 'take'],
  ['one that was refused is not asked for again', { offer: [1, 'a'], agreed: { rank: 1, hash: 'a' } }, ''],
  ['one that neither has is dropped from the ledger', { agreed }, 'note'],
])('%s', (_name, { held, offer, agreed }: any, expected) => {
  const plan = planExchange({
    holdings: new Map(held ? [['item', { hash: held }]] : []),
    offers: new Map(offer ? [['item', [{ rank: offer[0], hash: offer[1], path: 'file' }]]] : []),
    agreed: Object.freeze(agreed ? { item: Object.freeze(agreed) } : {}),
    tombstones: { inStore: new Set(), inFolder: new Set() },
  });
  const steps = { note: plan.agreements, send: plan.toSend, take: plan.toTake };
  expect(
    Object.keys(steps)
      .filter((step) => steps[step].has('item'))
      .join(' '),
  ).toBe(expected);
});

test('each side gets the tombstones that it lacks', () => {
  const tombstones = { inStore: new Set(['mine', 'both']), inFolder: new Set(['both', 'theirs']) };
  expect(planForgetting(tombstones)).toEqual(['theirs']);
  expect(planExchange({ holdings: new Map(), offers: new Map(), agreed: {}, tombstones }).tombstonesToSend).toEqual([
    'mine',
  ]);
});
