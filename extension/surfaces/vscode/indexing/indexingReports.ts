import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import type { Failure } from '../../../core/envelope';
import { plural } from '../../../core/text/shorten';
import type { Problem } from '../../../core/sessions/transcript';
import type { IngestResult } from '../../../engine/events';
import { notify, SHOW_LOG } from '../display/notifications';

/** Part of the stored format. */
const SET_ASIDE_FOLDER = 'damaged';
const WAIT_SHOWN_MS = 10_000;

/** Tells of what indexing met. Watching meets the same fault again and again, so each is told once. */
export class IndexingReports {
  private readonly told = new Set<string>();

  constructor(private readonly log: vscode.LogOutputChannel) {}

  indexed({ sessions, chunks, problems }: IngestResult): void {
    this.log.info(`Indexed ${plural(chunks, 'passage')} from ${plural(sessions, 'session')}.`);
    for (const problem of problems) {
      const line = `${problem.file}: ${problem.message}`;
      if (!this.isNews(line)) continue;
      this.log.warn(line);
      if (isSetAside(problem)) notify('Warning', `Retrace repaired its store. ${line}`, SHOW_LOG);
    }
  }

  failed({ code, message }: Failure): void {
    if (code === 'cancelled' || !this.isNews(message)) return;
    this.log.warn(`Indexing failed: ${message}`);
    notify('Warning', `Retrace could not index. ${message}`, SHOW_LOG);
  }

  syncFailed({ message }: Failure): void {
    if (!this.isNews(message)) return;
    this.log.warn(`Sync failed: ${message}`);
    notify('Warning', `Retrace could not sync. ${message}`, { title: 'Sync…', command: 'retrace.sync' });
  }

  waiting(message: string): void {
    this.log.info(message);
    vscode.window.setStatusBarMessage(`$(clock) Retrace: ${message}`, WAIT_SHOWN_MS);
  }

  /** Someone who asks for indexing hears of a fault even if they have before. */
  tellAfresh(): void {
    this.told.clear();
  }

  private isNews(fault: string): boolean {
    if (this.told.has(fault)) return false;
    this.told.add(fault);
    return true;
  }
}

function isSetAside({ file }: Problem): boolean {
  return basename(dirname(file)) === SET_ASIDE_FOLDER;
}
