import * as z from 'zod';
import { describeIssues } from '../../core/config';
import { RetraceError } from '../../core/envelope';
import { parseJson } from '../../core/json';
import { TOOLS, type Tool } from './definitions';

/** The tool that a model called, with its input as the model meant it. */
export function accept(call: { tool: string; input: unknown }): {
  tool: Tool;
  input: Record<string, unknown>;
  ignored: string[];
} {
  const tool = TOOLS.find(({ name }) => name === call.tool);
  if (!tool) {
    throw new RetraceError(
      'unknown-operation',
      `No tool named ${call.tool}. Known: ${TOOLS.map(({ name }) => name).join(', ')}.`,
    );
  }
  // Models send null or "" for a field that they mean to leave out, and some clients add arguments of their own.
  const isLeftOut = (name: string, value: unknown): boolean =>
    value === null || (typeof value === 'string' && !value.trim() && fits(tool, name, undefined));
  const given = Object.entries(call.input ?? {}).filter(([name, value]) => !isLeftOut(name, value));
  const parsed = tool.input.safeParse(
    Object.fromEntries(given.map(([name, value]) => [name, asMeant(tool, name, value)])),
  );
  const ignored = given.map(([name]) => name).filter((name) => !Object.hasOwn(tool.input.shape, name));
  if (parsed.success) return { tool, input: parsed.data, ignored };
  const fields = Object.keys(tool.input.shape).join(', ');
  throw new RetraceError(
    'invalid-input',
    `${describeIssues(parsed.error)}. Correct that and call again; the fields are ${fields}.`,
  );
}

/** A model may quote a number, a flag or a list, or give one item for a list. */
function asMeant(tool: Tool, name: string, value: unknown): unknown {
  if (typeof value !== 'string' || fits(tool, name, value)) return value;
  return [parseJson(value), [value]].find((other) => other !== undefined && fits(tool, name, other)) ?? value;
}

function fits({ input: { shape } }: Tool, name: string, value: unknown): boolean {
  return !Object.hasOwn(shape, name) || z.safeParse(shape[name] as z.ZodType, value).success;
}
