import { shortIdOf } from '../../core/sessions/shortId';
import { plural, shorten } from '../../core/text/shorten';
import type { Problem } from '../../core/sessions/transcript';
import type { OutputOf } from '../../engine/operations';
import { minuteOf, table } from './format';
import { connectionAdvice } from './formatAgents';
import { printable, type Printed } from './output';

const MOST_FAILED_SESSIONS = 5;
const TITLE_CHARS = 60;

export function formatIngest({ sessions, chunks, transcripts, unread, problems }: OutputOf<'ingest'>): Printed {
  const stored =
    sessions + chunks > 0 && `Stored ${plural(chunks, 'new passage')} from ${plural(sessions, 'session')}.`;
  const failed =
    unread > 0 &&
    `Could not read ${plural(unread, 'file')}${problems.length > 0 ? '' : '; "retrace status" says why'}.`;
  const nothing =
    transcripts === 0
      ? 'Found no transcripts. If your agent keeps them somewhere unusual, name the folder: retrace ingest PATH'
      : `Nothing new in ${plural(transcripts, 'transcript')}.`;
  const text = [stored, failed].filter(Boolean).join(' ') || nothing;
  return { text, warnings: problems.map(describeProblem) };
}

export function formatImport({ summary, problems }: OutputOf<'import'>): Printed {
  return { text: summary, warnings: problems.map(describeProblem) };
}

export function formatSync({ sent, received, folder, isEncrypted, problems }: OutputOf<'sync'>): Printed {
  if (!folder) return { text: 'Sync is off. The folder and this memory stay as they are.' };
  return {
    text:
      sent + received > 0
        ? `Sent ${plural(sent, 'change')} to ${folder}, and received ${received.toLocaleString('en-US')}.`
        : `Nothing new in ${folder}, and nothing to send.`,
    warnings: problems.map(describeProblem),
    note: isEncrypted
      ? undefined
      : 'The folder is not encrypted: whoever can read it can read your memory. "retrace sync --passphrase" encrypts it.',
  };
}

export function formatStatus({ sources, problems, incognito, learning, sync }: OutputOf<'status'>): Printed {
  const found = sources.filter(
    ({ transcripts, sessions, isExcluded, connection }) =>
      transcripts + sessions > 0 || isExcluded || connection === 'connected',
  );
  const absent = sources.filter((source) => !found.includes(source)).map(({ id }) => id);
  const rows = found.map(
    ({ id, transcripts, sessions, isExcluded, places, connection, connectionFaults, lastUsedAt }) => [
      id,
      transcripts,
      sessions,
      connectionFaults?.length ? 'broken' : connection === 'connected' ? 'yes' : 'no',
      lastUsedAt ? minuteOf(lastUsedAt) : '',
      isExcluded ? 'excluded' : places.join(', '),
    ],
  );
  return {
    text: [
      incognito && 'Incognito is on.',
      rows.length > 0 && table(['Source', 'Transcripts', 'Sessions', 'Connected', 'Last used', 'Found in'], rows),
      connectionAdvice(sources),
      absent.length > 0 && `None found: ${absent.join(', ')}.`,
      describeLearning(learning),
      sync && `Synced through ${printable(sync.folder)}, which is ${sync.isEncrypted ? 'encrypted' : 'not encrypted'}.`,
      sync?.machines.length &&
        table(
          ['Machine', 'Last heard'],
          sync.machines.map(({ name, isThis, lastHeardAt }) => [
            isThis ? `${name} (this one)` : name,
            minuteOf(lastHeardAt),
          ]),
        ),
    ]
      .filter(Boolean)
      .join('\n\n'),
    warnings: problems.map(describeProblem),
  };
}

function describeLearning(learning: OutputOf<'status'>['learning']): string {
  const { isAutomatic, todayTokens, dailyTokens, totalTokens, failed } = learning;
  const spent =
    totalTokens > 0
      ? `Learning has spent ${plural(todayTokens, 'token')} today, and ${totalTokens.toLocaleString('en-US')} in all.`
      : 'Learning has spent no tokens.';
  const automatic = `Automatic learning is ${isAutomatic ? 'on' : 'off'}, with a cap of ${plural(dailyTokens, 'token')} a day.`;
  if (failed.length === 0) return `${spent} ${automatic}`;
  const rows = failed
    .slice(0, MOST_FAILED_SESSIONS)
    .map(({ sessionId, failedAt, title }) => [shortIdOf(sessionId), minuteOf(failedAt), shorten(title, TITLE_CHARS)]);
  return `${spent} ${automatic}\nThe request failed for ${plural(failed.length, 'session')}. "retrace learn" tries again.\n${table(['Session', 'Failed', 'Title'], rows)}`;
}

export function formatCheck({ problems, shards, setAside }: OutputOf<'check'>): Printed {
  return {
    text:
      problems.length > 0
        ? `Found ${plural(problems.length, 'problem')}.`
        : `The store is sound (${plural(shards, 'shard')}).`,
    warnings: problems.map(describeProblem),
    note: setAside.length > 0 ? `Set aside earlier, and yours to delete: ${setAside.join(', ')}` : undefined,
  };
}

export function formatForget({
  chunks,
  sessions,
  records,
  recordsInWords,
  deleted,
  preview,
  warnings,
}: OutputOf<'forget'>): Printed {
  if (sessions + records === 0) return { text: 'Nothing in memory matches.', warnings };
  const amount = `${plural(chunks, 'passage')} of ${plural(sessions, 'session')}${records > 0 ? `, and ${recordsInWords}` : ''}`;
  if (deleted) return { text: `Forgot ${amount}. The agents' own transcripts are untouched.`, warnings };
  const rows = preview.map(({ id, time, text }) => [id, minuteOf(time), text]);
  const more = chunks + records > rows.length ? `\n… and ${chunks + records - rows.length} more` : '';
  const text = `${table(['Id', 'Time', 'Text'], rows)}${more}\n\nThis would forget ${amount}. Add --yes to delete them.`;
  return { text, warnings };
}

function describeProblem({ file, message }: Problem): string {
  return `${file}: ${message}`;
}
