import { db, overdueInvoices } from './db';
import { sendReminder } from './mail';

export async function runReminders(stage: number): Promise<void> {
  for (const invoice of overdueInvoices(stage)) {
    const claim = db.run('INSERT INTO reminders (invoice_id, stage) VALUES (?, ?) ON CONFLICT DO NOTHING', invoice.id, stage);
    if (claim.changes === 1) await sendReminder(invoice);
  }
}
