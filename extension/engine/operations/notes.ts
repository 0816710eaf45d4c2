import { randomBytes } from 'node:crypto';
import * as z from 'zod';
import { rankNotes, type Note } from '../../core/briefing/notes';
import { rolesOf } from '../../core/briefing/roles';
import { isoTime } from '../../core/time/dates';
import type { Decision } from '../../core/records/kinds';
import { PRIORITIES } from '../../core/records/note';
import { RetraceError } from '../../core/envelope';
import { sanitizeText } from '../../core/redaction/sanitize';
import { bodyOf } from '../../core/sessions/session';
import { notesIn } from '../briefing/notes';
import type { Inventory } from '../inventory/inventory';
import type { Engine } from '../engine';
import { findChunk, notFound } from '../inventory/lookup';
import { PROJECT_SCOPE } from '../scope/scope';
import { workplaceOf } from '../scope/workplace';
import { decide } from './decide';
import { defineOperation } from './operation';

const MAX_NOTE_CHARS = 100_000;

const FIELDS = {
  text: z
    .string()
    .max(MAX_NOTE_CHARS, `A note may have up to ${MAX_NOTE_CHARS} characters; save the text in a file and name that`)
    .optional()
    .describe('What to remember. Briefings show its start, so lead with the point.'),
  priority: z.enum(PRIORITIES).optional().describe('How much it matters. The default is medium.'),
  file: z.string().max(2000).optional().describe('The file that it is about.'),
  group: z
    .string()
    .max(500)
    .optional()
    .describe('The piece of work that it belongs to. The default is the git branch.'),
  for: z.array(z.string()).optional().describe('The roles that it is meant for, such as qa_expert.'),
};

const ID = { id: z.string().min(1).describe('The id of the note.') };

export interface NoteEntry extends Pick<Note, 'id' | 'text' | 'priority' | 'file' | 'group' | 'roles' | 'project'> {
  createdAt: string;
  /** Set on a pinned passage, whose `text` ends with that passage. */
  pinned?: { sessionId: string; comment: string };
}

export const addNote = defineOperation({
  description: 'Save a note that later briefings pass on.',
  input: z.strictObject({
    ...FIELDS,
    chunk: z.string().optional().describe('The id of a passage to pin. The text is then optional.'),
    project: PROJECT_SCOPE.project,
    allProjects: PROJECT_SCOPE.allProjects.describe('Make it a note for every project.'),
  }),
  run: (engine, input, caller) =>
    decide(engine, caller, (records, inventory, store) => {
      const found = input.chunk === undefined ? undefined : findChunk(inventory, store, input.chunk);
      if (input.chunk !== undefined && !found) throw notFound('passage', input.chunk);
      const scope = found ? { project: found.session.project, allProjects: false } : input;
      const { path, branch } = workplaceOf(inventory, scope, caller, engine.environment.homeDir);
      const pin = found && {
        sessionId: found.session.id,
        turnKey: found.turn.key,
        start: found.start,
        end: found.end,
        text: bodyOf(found.turn).slice(found.start, found.end),
      };
      const blank = {
        text: '',
        project: path,
        repository: path && inventory.repositoryOf(path),
        priority: 'medium',
        roles: [],
        createdAtMs: Date.now(),
        pin,
      } satisfies Decision<'note'>;
      const id = randomBytes(5).toString('hex');
      records.put('note', id, edited(engine, blank, { ...input, group: input.group ?? branch }));
      return { id };
    }),
});

export const editNote = defineOperation({
  description: 'Change a note. What is not given stays, and an empty file or group is removed.',
  input: z.strictObject({ ...ID, ...FIELDS }),
  run: (engine, input, caller) =>
    decide(engine, caller, (records, inventory) => {
      records.put('note', input.id, edited(engine, existing(inventory, input.id), input));
      return { id: input.id };
    }),
});

export const removeNote = defineOperation({
  description: 'Remove a note for good.',
  input: z.strictObject(ID),
  run: (engine, { id }, caller) =>
    decide(engine, caller, (records, inventory) => {
      existing(inventory, id);
      records.remove('note', id);
      return { id };
    }),
});

export const notes = defineOperation({
  description: 'List the notes, in the order in which a briefing would take them.',
  input: z.strictObject(PROJECT_SCOPE),
  run: (engine, input, caller) =>
    engine.read((inventory, store): { notes: NoteEntry[] } => {
      const { path, branch } = workplaceOf(inventory, input, caller, engine.environment.homeDir);
      const audience = { role: engine.config()['briefing.role'], group: branch, nowMs: Date.now() };
      const entries = rankNotes(notesIn(inventory, store, path), audience, 'normal').map(
        ({ createdAtMs, pin, ...note }) => ({
          ...note,
          createdAt: isoTime(createdAtMs),
          pinned: pin && { sessionId: pin.sessionId, comment: inventory.decisions.of('note').get(note.id)?.text ?? '' },
        }),
      );
      return { notes: entries };
    }),
});

function existing(inventory: Inventory, id: string): Decision<'note'> {
  const note = inventory.recordsOf('note').get(id);
  if (note && inventory.reaches(note.project ? inventory.homeOf({ path: note.project, isRoot: false }) : ''))
    return note;
  throw new RetraceError('not-found', `No note has the id ${id}. "retrace note list" gives the ids.`);
}

function edited(
  engine: Engine,
  note: Decision<'note'>,
  fields: z.output<z.ZodObject<typeof FIELDS>>,
): Decision<'note'> {
  const config = engine.config();
  const roles = rolesOf(config);
  const unknown = fields.for?.find((role) => !roles.has(role));
  if (unknown !== undefined) {
    throw new RetraceError('invalid-input', `No role named ${unknown}. Known: ${[...roles.keys()].join(', ')}.`);
  }
  const clean = (field: 'text' | 'file' | 'group'): string | undefined =>
    sanitizeText(fields[field] ?? note[field] ?? '', config['redaction.mode']).trim() || undefined;
  const text = clean('text') ?? '';
  if (!text && !note.pin) {
    throw new RetraceError(
      'invalid-input',
      "The note is empty, or holds only Retrace's own output. Give the text to remember, or pin a passage.",
    );
  }
  return {
    ...note,
    text,
    file: clean('file'),
    group: clean('group'),
    priority: fields.priority ?? note.priority,
    roles: fields.for ?? note.roles,
  };
}
