import { count, describeCounts, type Counts } from '../../core/records/counts';
import type { Kind } from '../../core/records/kinds';
import { plural } from '../../core/text/shorten';

const SKIPPED_BECAUSE = {
  known: 'already here',
  excluded: 'excluded by your settings',
  forgotten: 'forgotten here',
  incognito: 'refused in incognito',
  foreign: 'true of another machine only',
};

type Reason = keyof typeof SKIPPED_BECAUSE;

/** What became of each thing in an export. */
export class ImportTally {
  readonly taken: Counts = {};
  readonly skipped: Partial<Record<Reason, Counts>> = {};
  /** By this machine's own backup. */
  readonly removed: Counts = {};
  /** Stored here, though the machine that made the export has forgotten them. */
  readonly forgottenThere: Counts = {};
  unreadableLines = 0;

  skip(reason: Reason, kind: Kind, more = 1): void {
    if (more > 0) count((this.skipped[reason] ??= {}), kind, more);
  }

  get summary(): string {
    const [taken, removed, kept] = [this.taken, this.removed, this.forgottenThere].map(describeCounts);
    const skipped = [
      ...Object.entries(this.skipped).map(
        ([why, counts]) => `${describeCounts(counts)} (${SKIPPED_BECAUSE[why as Reason]})`,
      ),
      ...(this.unreadableLines > 0 ? [`${plural(this.unreadableLines, 'line')} (unreadable)`] : []),
    ];
    return [
      taken ? `Took ${taken}.` : 'Took nothing new.',
      skipped.length > 0 && `Skipped ${skipped.join('; ')}.`,
      removed && `It is this machine’s own backup, so what it had forgotten or kept incognito was removed: ${removed}.`,
      kept &&
        `Kept ${kept} that had been forgotten where the export was made. To remove that here too, forget it here.`,
    ]
      .filter(Boolean)
      .join(' ');
  }
}
