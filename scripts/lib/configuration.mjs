import { z } from 'zod';

/** The title of each prefix's section, in the order shown. Any other setting goes in the first. */
const SECTIONS = {
  '': 'General',
  sources: 'Privacy and Sources',
  projects: 'Privacy and Sources',
  redaction: 'Privacy and Sources',
  incognito: 'Privacy and Sources',
  sync: 'Privacy and Sources',
  learn: 'Learning',
  hooks: 'Agents',
  tools: 'Agents',
  briefing: 'Agents',
};

/** Tuning knobs. They stand last, and a recent VS Code shows them only on request. */
const ADVANCED =
  /^retrace\.(?:ranking\.|errors\.|embedding\.|learn\.timeout|zones\.(?!statusBar)|tools\.(?!allProjects)|briefing\.(?!role$|strategies$))/;

const sectionOf = (name) => (ADVANCED.test(name) ? 'Advanced' : (SECTIONS[name.split('.')[1]] ?? SECTIONS['']));

/** A dev container's file can set a machine's settings, and Settings Sync carries the others. Neither may start a program. */
const scopeOf = (key) => (key.startsWith('learn.') ? { scope: 'application', ignoreSync: true } : { scope: 'machine' });

/** The manifest's `contributes.configuration` for a table of Zod schemas. */
export function configurationOf(settings) {
  const properties = Object.entries(settings).map(([key, type], order) => {
    const { description, ...schema } = z.toJSONSchema(type, { io: 'input' });
    delete schema.$schema;
    // Zod states the limit of every integer, which the settings editor would show as ours.
    if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
    // Settings end up in a store that all workspaces share, so no workspace may set one.
    const tags = ADVANCED.test(`retrace.${key}`) && { tags: ['advanced'] };
    return [`retrace.${key}`, { ...schema, markdownDescription: description, ...scopeOf(key), order, ...tags }];
  });
  return [...new Set(Object.values(SECTIONS)), 'Advanced'].map((title, order) => ({
    title,
    order,
    properties: Object.fromEntries(properties.filter(([name]) => sectionOf(name) === title)),
  }));
}
