const header = 'Invoice,Customer,Paid on,Total\r\n';

const quote = (value: string): string => `"${value.replaceAll('"', '""')}"`;

function cell(value: string): string {
  return quote(/^[=+\-@]/.test(value) ? `'${value}` : value);
}

export async function* toCsv(rows: AsyncIterable<string[]>): AsyncIterable<string> {
  yield '\uFEFF' + header;
  for await (const row of rows) yield `${row.map(cell).join(',')}\r\n`;
}
