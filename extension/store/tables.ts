// Reads the tables of the store's own files, as https://www.sqlite.org/fileformat.html#b_tree_pages describes them.
// sql.js writes them, but to read one row it must hold the whole file, and it copies a BLOB out a byte at a time.

type Value = number | string | Uint8Array | null;

/** Fills `target` from this position in the file. */
export type ReadBytes = (target: Buffer, position: number) => void;

const FILE_HEADER_BYTES = 100;
const INTERIOR_PAGE = 5;
const LINK_BYTES = 4;
const INTEGER_BYTES = [0, 1, 2, 3, 4, 6, 8, 8];
const FIRST_SIZED_TYPE = 12;
const MAX_DEPTH = 8;

/** A long value's pages nearly always follow each other, so they are read many at a time. */
const scratch = Buffer.allocUnsafeSlow(1 << 17);

interface Row {
  id: number;
  /** A BLOB has a buffer of its own. */
  column(at: number): Value;
  /** Quicker than each column by itself. */
  values(): Value[];
}

export class Tables {
  private readonly pageSize: number;
  private readonly roots = new Map([['', 1]]);
  private readonly interiorPages = new Map<number, Buffer>();
  private lastLeaf?: { number: number; page: Buffer };

  constructor(private readonly read: ReadBytes) {
    read(scratch.subarray(0, FILE_HEADER_BYTES), 0);
    this.pageSize = scratch.readUInt16BE(16);
    for (const row of this.rows('')) this.roots.set(row.column(1) as string, row.column(3) as number);
  }

  static of(bytes: Buffer): Tables {
    return new Tables((target, position) => void bytes.copy(target, 0, position));
  }

  has(table: string): boolean {
    return this.roots.has(table);
  }

  *rows(table: string, number = this.rootOf(table), depth = 0): Generator<Row> {
    const page = this.pageAt(number, depth);
    const { isInterior, count, cellAt, childAt } = layoutOf(page, number);
    for (let cell = 0; cell < count + Number(isInterior); cell++) {
      if (isInterior) yield* this.rows(table, childAt(cell), depth + 1);
      else yield this.rowAt(page, cellAt(cell));
    }
  }

  row(table: string, id: number): Row {
    for (let number = this.rootOf(table), depth = 0; ; depth++) {
      const page = this.pageAt(number, depth);
      const { isInterior, count, cellAt, childAt } = layoutOf(page, number);
      const idAt = (cell: number): number =>
        varintAt(page, isInterior ? cellAt(cell) + LINK_BYTES : varintAt(page, cellAt(cell)).end).value;
      let low = 0;
      for (let high = count; low < high;) {
        const middle = (low + high) >>> 1;
        if (idAt(middle) < id) low = middle + 1;
        else high = middle;
      }
      if (isInterior) number = childAt(low);
      else if (low < count && idAt(low) === id) return this.rowAt(page, cellAt(low));
      else throw new Error(`${table} has no row ${id}`);
    }
  }

  private rootOf(table: string): number {
    const root = this.roots.get(table);
    if (!root) throw new Error(`it has no table ${table}`);
    return root;
  }

  private pageAt(number: number, depth: number): Buffer {
    if (depth > MAX_DEPTH) throw new Error('its pages form a circle');
    const known = this.lastLeaf?.number === number ? this.lastLeaf.page : this.interiorPages.get(number);
    if (known) return known;
    const page = Buffer.allocUnsafe(this.pageSize);
    this.read(page, (number - 1) * this.pageSize);
    if (layoutOf(page, number).isInterior) this.interiorPages.set(number, page);
    else this.lastLeaf = { number, page };
    return page;
  }

  private rowAt(page: Buffer, cell: number): Row {
    const size = varintAt(page, cell);
    const { value: id, end: start } = varintAt(page, size.end);
    const local = page.subarray(start, start + this.localBytesOf(size.value));
    const bytesOf = (from: number, to: number): Buffer =>
      to <= local.length
        ? local.subarray(from, to)
        : this.spilled(local, page.readUInt32BE(start + local.length), from, to);
    const columns = columnsIn(local);
    return {
      id,
      column: (at) => valueOf(columns[at].type, bytesOf(columns[at].from, columns[at].to)),
      values(): Value[] {
        const bytes = bytesOf(0, size.value);
        return columns.map(({ type, from, to }) => valueOf(type, bytes.subarray(from, to)));
      },
    };
  }

  /** How much of a row stands in its own page. */
  private localBytesOf(size: number): number {
    const most = this.pageSize - 35;
    if (size <= most) return size;
    const least = Math.floor(((this.pageSize - 12) * 32) / 255) - 23;
    const fitting = least + ((size - least) % (this.pageSize - LINK_BYTES));
    return fitting <= most ? fitting : least;
  }

  /** The rest of a row is in a chain of pages, each of which starts with the number of the next. */
  private spilled(local: Buffer, firstPage: number, from: number, to: number): Buffer {
    const { pageSize } = this;
    const result = Buffer.allocUnsafeSlow(to - from);
    if (from < local.length) local.copy(result, 0, from);
    for (let at = local.length, number = firstPage; at < to;) {
      const count = Math.min(scratch.length / pageSize, Math.ceil((to - at) / (pageSize - LINK_BYTES)));
      this.read(scratch.subarray(0, count * pageSize), (number - 1) * pageSize);
      for (let page = 0, first = number; page < count && number === first + page; page++) {
        const end = (page + 1) * pageSize;
        const start = end - pageSize + LINK_BYTES + Math.max(0, from - at);
        if (start < end) scratch.copy(result, Math.max(0, at - from), start, end);
        at += pageSize - LINK_BYTES;
        number = scratch.readUInt32BE(page * pageSize);
      }
    }
    return result;
  }
}

function layoutOf(
  page: Buffer,
  number: number,
): { isInterior: boolean; count: number; cellAt: (cell: number) => number; childAt: (cell: number) => number } {
  const header = number === 1 ? FILE_HEADER_BYTES : 0;
  const isInterior = page[header] === INTERIOR_PAGE;
  const count = page.readUInt16BE(header + 3);
  const cellAt = (cell: number): number => page.readUInt16BE(header + (isInterior ? 12 : 8) + 2 * cell);
  return { isInterior, count, cellAt, childAt: (cell) => page.readUInt32BE(cell < count ? cellAt(cell) : header + 8) };
}

function columnsIn(record: Buffer): { type: number; from: number; to: number }[] {
  const header = varintAt(record, 0);
  const columns = [];
  for (let at = header.end, from = header.value; at < header.value;) {
    const { value: type, end } = varintAt(record, at);
    const length = type >= FIRST_SIZED_TYPE ? (type - FIRST_SIZED_TYPE) >>> 1 : (INTEGER_BYTES[type] ?? 0);
    columns.push({ type, from, to: (from += length) });
    at = end;
  }
  return columns;
}

function valueOf(type: number, bytes: Buffer): Value {
  if (type >= FIRST_SIZED_TYPE) {
    if (type % 2 === 1) return bytes.toString();
    return bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
  }
  if (type === 0) return null;
  if (type === 6) return Number(bytes.readBigInt64BE());
  return type === 7 ? bytes.readDoubleBE() : type > 7 ? type - 8 : bytes.readIntBE(0, bytes.length);
}

/** No size or id here needs the ninth byte, which is read differently. */
function varintAt(bytes: Buffer, start: number): { value: number; end: number } {
  let value = 0;
  for (let at = start; ; at++) {
    const byte = bytes.readUInt8(at);
    value = value * 128 + (byte & 127);
    if (byte < 128) return { value, end: at + 1 };
  }
}
