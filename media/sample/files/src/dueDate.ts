/** The day on which an invoice falls due, as YYYY-MM-DD. */
export function dueDate(issuedOn: string, termDays: number): string {
  if (termDays < 0) throw new RangeError('A term cannot be negative.');
  const due = new Date(`${issuedOn}T00:00:00Z`);
  due.setUTCDate(due.getUTCDate() + termDays);
  return due.toISOString().slice(0, 10);
}
