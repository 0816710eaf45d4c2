import { z } from 'zod';

/** The title of each prefix's section, in the order shown. Any other setting goes in the first. */
const SECTIONS = {
  '': 'General',
  sources: 'What Is Read',
  projects: 'What Is Read',
  redaction: 'What Is Read',
  incognito: 'Agents',
  hooks: 'Agents',
  tools: 'Agents',
  briefing: 'Briefings',
  zones: 'Context Zones',
  errors: 'Known Errors',
  ranking: 'Ranking',
};

const sectionOf = (name) => SECTIONS[name.split('.')[1]] ?? SECTIONS[''];

/** The manifest's `contributes.configuration` for a table of Zod schemas. */
export function configurationOf(settings) {
  const properties = Object.entries(settings).map(([key, type], order) => {
    const { description, ...schema } = z.toJSONSchema(type, { io: 'input' });
    delete schema.$schema;
    // Zod states the limit of every integer, which the settings editor would show as ours.
    if (schema.maximum === Number.MAX_SAFE_INTEGER) delete schema.maximum;
    // Settings end up in a store that all workspaces share, so no workspace may set one.
    return [`retrace.${key}`, { ...schema, markdownDescription: description, scope: 'machine', order }];
  });
  return [...new Set(Object.values(SECTIONS))].map((title, order) => ({
    title,
    order,
    properties: Object.fromEntries(properties.filter(([name]) => sectionOf(name) === title)),
  }));
}
