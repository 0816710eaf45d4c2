import { betweenMarkers } from '../../core/text/ownOutput';
import { plural } from '../../core/text/shorten';
import type { OperationName, OutputOf } from '../../engine/operations';
import { formatContext, formatHistory, formatProjects, formatSessions, formatStats, formatTopics } from './format';
import { formatActivity, formatConnecting } from './formatAgents';
import {
  formatBriefing,
  formatErrors,
  formatFound,
  formatNotes,
  formatRoles,
  formatRules,
  formatStrategies,
  formatUsage,
} from './formatBriefing';
import { formatCheck, formatForget, formatImport, formatIngest, formatStatus, formatSync } from './formatUpkeep';
import { formatSharing } from './formatTeam';
import { printable, type Printed } from './output';
import { formatFacts, formatLearning, formatRequest } from './formatFacts';

export interface CliCommand<Name extends OperationName = OperationName> {
  /** As typed, such as `note add`. */
  spelling: string;
  operation: Name;
  /** The fields of the operation's input that are arguments. The rest are flags. */
  positional: string[];
  /** Without `--yes` it shows what it would do. On a terminal it then asks this, if there is anything to do. */
  asks?(data: OutputOf<Name>): string | false;
  /** A field that is read from standard input, unless its flag is given. */
  piped?: string;
  /** A field whose flag takes no value, which would stay in the shell's history. It is asked for instead. */
  secret?: string;
  format(data: OutputOf<Name>): Printed;
  /** The result is printed all the same, and the exit code is 1. */
  hasFailed?(data: OutputOf<Name>): boolean;
}

function command<Name extends OperationName>(
  operation: Name,
  positional: string[],
  format: (data: OutputOf<Name>) => Printed,
  spelling: string = operation,
): CliCommand<Name> {
  return { spelling, operation, positional, format };
}

function asksForChanges({ changes }: OutputOf<'connect'>): string | false {
  return changes.length > 0 && 'Make these changes?';
}

const learning: CliCommand<'learn'> = {
  ...command('learn', [], formatLearning, 'learn run'),
  asks: ({ model, pending }) => model !== '' && pending.length > 0 && 'Send them?',
};

/** Commands of two words. But for `note`, the first word alone runs `list` or `run`. */
export const GROUPS: Record<string, string> = {
  facts: 'List what the project knows, and keep, reword or drop a fact.',
  learn: 'Learn facts from your sessions, with a model of your own.',
  note: 'Add, list, change and remove the notes that briefings pass on.',
  errors: 'List the errors that were solved before, and confirm or reject their solutions.',
  rules: 'List the standing rules found in your prompts, and accept or dismiss them.',
  activity: 'List what agents were given, and stop what is not useful.',
};

export const COMMANDS: CliCommand[] = [
  command('ingest', ['paths'], formatIngest),
  command('recall', ['query'], formatContext),
  command('search', ['query'], formatContext),
  command('predict', ['query'], formatContext),
  command('reconstruct', ['session'], formatContext),
  command('searchAll', ['query'], formatFound, 'search-all'),
  command('history', ['file'], formatHistory),
  command('why', ['file'], formatContext),
  command('facts', ['query'], formatFacts, 'facts list'),
  command(
    'keepFact',
    ['id', 'text'],
    ({ id }) => ({ text: `Kept ${id}. New sessions will be given it.` }),
    'facts keep',
  ),
  command(
    'dropFact',
    ['id'],
    ({ id }) => ({ text: `Dropped ${id}. "retrace facts keep ${id}" undoes that.` }),
    'facts drop',
  ),
  {
    ...command('shareFacts', ['file'], formatSharing, 'facts share'),
    asks: ({ diff }: OutputOf<'shareFacts'>) => diff !== '' && 'Write this?',
  },
  learning,
  command('nextToLearn', [], formatRequest, 'learn next'),
  { ...command('saveFacts', ['request'], ({ summary }) => ({ text: summary }), 'learn save'), piped: 'reply' },
  command('topics', [], formatTopics),
  command('brief', ['query'], formatBriefing),
  command('usage', [], formatUsage),
  command('roles', [], formatRoles),
  command('addNote', ['text'], ({ id }) => ({ text: `Saved note ${id}.` }), 'note add'),
  command('notes', [], formatNotes, 'note list'),
  command('editNote', ['id', 'text'], ({ id }) => ({ text: `Changed note ${id}.` }), 'note edit'),
  command('removeNote', ['id'], ({ id }) => ({ text: `Removed note ${id}.` }), 'note remove'),
  command('errors', ['query'], formatErrors, 'errors list'),
  command(
    'confirmError',
    ['id'],
    ({ pattern }) => formatErrors({ patterns: [pattern], warnings: [] }),
    'errors confirm',
  ),
  command('rejectError', ['id'], ({ pattern }) => formatErrors({ patterns: [pattern], warnings: [] }), 'errors reject'),
  command('strategies', ['query'], formatStrategies),
  command('rules', [], formatRules, 'rules list'),
  command(
    'acceptRule',
    ['id'],
    ({ id }) => ({ text: `Saved note ${id}. New sessions will be given it.` }),
    'rules accept',
  ),
  command('dismissRule', ['id'], () => ({ text: 'It will not be suggested again.' }), 'rules dismiss'),
  {
    ...command('connect', ['agents'], formatConnecting),
    asks: asksForChanges,
    hasFailed: ({ isApplied, agents, problems }: OutputOf<'connect'>) =>
      isApplied && (agents.length === 0 || problems.length > 0),
  },
  {
    ...command('disconnect', ['agents'], formatConnecting),
    asks: asksForChanges,
    hasFailed: ({ isApplied, problems }: OutputOf<'disconnect'>) => isApplied && problems.length > 0,
  },
  command('activity', [], formatActivity, 'activity list'),
  command('mute', ['id'], ({ id }) => ({ text: `Noted for ${id}.` }), 'activity mute'),
  command('projects', [], formatProjects),
  command('sessions', [], formatSessions),
  command('show', ['id'], ({ text }) => ({ text: betweenMarkers(printable(text).trimEnd()) })),
  command('stats', [], formatStats),
  command('status', [], formatStatus),
  command('check', [], formatCheck),
  command('forget', [], formatForget),
  command('incognito', ['state'], ({ incognito, warnings }) => ({
    warnings,
    text: incognito
      ? 'Incognito is on. Nothing that is said is remembered, and agents are given nothing.'
      : 'Incognito is off.',
  })),
  { ...command('sync', ['folder'], formatSync), secret: 'passphrase' },
  command('export', ['file'], ({ sessions, file, warnings }) => ({
    text: `Wrote ${plural(sessions, 'session')} to ${file}.`,
    warnings,
  })),
  command('import', ['file'], formatImport),
  command('merge', ['from', 'into'], ({ from, into }) => ({ text: `The history of ${from} is now part of ${into}.` })),
  command('unmerge', ['from'], ({ from }) => ({ text: `${from} is a project of its own again.` })),
];
