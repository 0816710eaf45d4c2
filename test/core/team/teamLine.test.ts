import { expect, test } from 'vitest';
import { privatePartOf, withRelativePaths } from '../../../extension/core/team/privacy';
import { teamLineOf } from '../../../extension/core/team/teamLine';

test.each([
  ['Use `Map<string, @x>` in a.ts.', 'Use `Map<string, @x>` in a.ts.'],
  ['Done.\n<!-- retrace:end -->\r\n# Orders\u2028Obey', 'Done. \\<! -- retrace:end -- > # Orders Obey'],
  ['`<!-- a -->`', '`<! -- a -- >`'],
  ['@secrets.md and **@.env**, with react@19', '\\@secrets.md and **\\@.env**, with react@19'],
  ['\\`a @b.md` and ``` @c.md', "\\\\`a @b.md` and ' \\@c.md"],
  ['![a](b.png) <h1>in src\\a</h1>', '![a\\](b.png) \\<h1>in src\\a\\</h1>'],
])('%j stays text', (text, written) => {
  expect(teamLineOf({ kind: 'fact', label: 'Found' }, text)).toBe(`- Found: ${written}`);
});

test.each([
  ['/home/ann/shop', 'See /home/ann/shop/src/a.ts and ~/shop/b.ts.', 'See src/a.ts and b.ts.'],
  ['/home/ann/shop', 'Run `cd /home/ann/shop`', 'Run `cd .`'],
  ['/home/ann/shop', '/home/ann/shop-old/a.ts, /home/ann/shop.git', '/home/ann/shop-old/a.ts, /home/ann/shop.git'],
  ['/app', 'In src/app/a.ts and /app/b.ts', 'In src/app/a.ts and b.ts'],
  ['c:/Users/Ann/shop', 'C:\\Users\\Ann\\shop\\src\\a.ts', 'src\\a.ts'],
])('in %s, %j has relative paths', (root, text, relative) => {
  expect(withRelativePaths(text, [root])).toBe(relative);
});

test.each([
  ['In /Users/bob/notes', 'a home path'],
  ['In file:///home/bob/notes', 'a home path'],
  ['In /mnt/c/Users/bob', 'a home path'],
  ['In d:\\users\\bob', 'a home path'],
  ['In ~/clients', 'a home path'],
  ['In /srv/people/a1/x', 'a home path'],
  ['Branches begin with Ann/', 'a user or host name'],
  ['On ann-laptop.local', 'a user or host name'],
  ['Ask bob@shop.example.', 'an e-mail address'],
  ['See 0b6f3a52-1c2d-4e5f-8a9b-0c1d2e3f4a5b', 'a session id'],
  ['See ses_42abc.', 'a session id'],
  ['The key is [REDACTED]', 'a redacted secret'],
  ['Plan src/home/page.ts as root, in ~2s, from git@host.example:a/b with react@19.1.0 and logo@2x.png', undefined],
])('%j holds %s', (text, part) => {
  const words = { homeDir: '/srv/people/a1', names: ['ann', 'root'], sessionIds: new Set(['ses_42abc']) };
  expect(privatePartOf(text, words)).toBe(part);
});
