/** Enough to get past a comment or a broken line. */
const LEADING_LINES = 3;

/** Whether one of a file's first lines is a record that has every field of some signature. */
export function opensWithSignature(head: string, signatures: RegExp[][]): boolean {
  return head
    .trimStart()
    .split('\n', LEADING_LINES)
    .some((line) => line.startsWith('{') && signatures.some((fields) => fields.every((field) => field.test(line))));
}
