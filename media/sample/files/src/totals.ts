export interface Line {
  priceCents: number;
  quantity: number;
}

export function totalCents(lines: Line[]): number {
  return lines.reduce((totalCents, line) => totalCents + line.priceCents * line.quantity, 0);
}
