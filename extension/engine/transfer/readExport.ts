import { describeIssues } from '../../core/config';
import { messageOf, RetraceError } from '../../core/envelope';
import { EXPORT_RECORD, EXPORT_TYPE, EXPORT_VERSION, type ExportRecord } from '../../core/sessions/exportFormat';
import { jsonLines } from '../../sources/files/jsonLines';
import { TextFile } from '../../sources/files/textFile';

export function* linesOf(
  path: string,
  report: (message: string) => void,
): Generator<{ record: ExportRecord; line: number }> {
  const file = openExport(path);
  const notAnExport = new RetraceError(
    'file-error',
    `${path} is not a Retrace export. For a transcript, use "retrace ingest".`,
  );
  let isFirst = true;
  try {
    for (const { record, number } of jsonLines(file, { offset: 0, line: 0 }, report)) {
      if (!record) continue;
      if (isFirst && record.type !== EXPORT_TYPE) throw notAnExport;
      isFirst = false;
      if (record.type === EXPORT_TYPE && Number(record.version) > EXPORT_VERSION) {
        throw new RetraceError('newer-format', `${path} was exported by a newer Retrace. Update Retrace to import it.`);
      }
      const parsed = EXPORT_RECORD.safeParse(record);
      if (parsed.success) yield { record: parsed.data, line: number };
      else report(`Line ${number} was skipped: ${describeIssues(parsed.error)}.`);
    }
    if (isFirst) throw notAnExport;
  } finally {
    file.close();
  }
}

function openExport(path: string): TextFile {
  try {
    return new TextFile(path);
  } catch (error) {
    throw new RetraceError('file-error', `${path}: ${messageOf(error)}`);
  }
}
