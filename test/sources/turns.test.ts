import { expect, test } from 'vitest';
import { withoutBase64 } from '../../extension/sources/turns/base64';
import { editCall } from '../../extension/sources/turns/calls';
import { cutMiddle } from '../../extension/sources/turns/cut';
import { addedLines, diffLines } from '../../extension/sources/turns/diff';
import { printedSources } from '../../extension/sources/turns/printedSources';

test('a diff holds the changed lines and one line around them', () => {
  const lines = (letters) => [...letters].join('\n');
  expect(diffLines(lines('abcdefghij'), lines('abXYdefgij'))).toBe(' b\n-c\n+X\n+Y\n d\n…\n g\n-h\n i');
  expect(diffLines('same', 'same')).toBe('');
});

test('a long diff is cut at a line, with a mark', () => {
  const { output } = editCall('Write', ['a.ts'], [addedLines('const a = 1;\n'.repeat(1000))], undefined);
  expect(output).toMatch(/^(\+const a = 1;\n){214}\[… \d+ characters cut …]$/);
});

test('a cut splits no line and no private key', () => {
  const key = `-----BEGIN PRIVATE KEY-----\n${'abcd\n'.repeat(20)}-----END PRIVATE KEY-----`;
  expect(cutMiddle(`start\n${key}\nend`, 60, 60)).toBe(`start\n[… ${key.length + 1} characters cut …]\nend`);
  expect(cutMiddle('token=abcdefghij', 8, 4)).toBe('[… 16 characters cut …]');
});

test('long base64 goes and short stays', () => {
  expect(withoutBase64(`src="data:image/png;base64,${'iVBOR0w+'.repeat(200)}==" iVBOR0w+`)).toBe(
    'src="data:image/png;base64,[base64]" iVBOR0w+',
  );
});

test.each([
  ["cd api && sed -n '1,40p;90,99p' a.go; echo ---; nl -ba 'b c.ts' | head -n 50", ['a.go', 'b c.ts']],
  ['cat a.ts 2>/dev/null', ['a.ts']],
  ['cat a.ts build.log', []],
  ['cat a.ts && npm test', []],
  ['cat > a.ts <<EOF', []],
  ["sed -i 's/a/b/' a.ts", []],
])('%s prints %j', (command, files) => {
  expect(printedSources(command)).toEqual(files);
});
