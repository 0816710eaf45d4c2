import { Argument, InvalidArgumentError, Option, type Command } from 'commander';
import type { Schema as Field } from './interface';

/**
 * Gives a command an argument for each `positional` field of an operation's input and a flag for each other one.
 * Returns the way back, from what was typed to that input.
 */
export function declareInput(
  command: Command,
  { properties = {}, required = [] }: Field,
  positional: string[],
  secret?: string,
): () => Record<string, unknown> {
  const fields = properties as Record<string, Field>;
  for (const name of positional) {
    // A question need not be quoted: its words are joined again.
    const spelling = isMany(name, fields[name]) ? `${name}...` : name;
    command.addArgument(
      new Argument(required.includes(name) ? `<${spelling}>` : `[${spelling}]`, fields[name].description),
    );
  }
  const flags = Object.keys(fields).filter((name) => !positional.includes(name) && fields[name].type !== 'object');
  for (const name of flags)
    command.addOption(optionOf(name, name === secret ? { ...fields[name], type: 'boolean' } : fields[name]));

  return () => {
    const options = command.opts();
    const input = Object.fromEntries<unknown>(flags.map((name) => [name, options[name]]));
    positional.forEach((name, at) => {
      const value: unknown = command.processedArgs[at];
      input[name] =
        Array.isArray(value) && fields[name].type !== 'array' ? (value.length ? value.join(' ') : undefined) : value;
    });
    return input;
  };
}

function isMany(name: string, field: Field): boolean {
  return field.type === 'array' || name === 'query' || name === 'text';
}

function optionOf(name: string, { type, description = '', default: preset, enum: choices }: Field): Option {
  const flag = name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  if (type === 'boolean' && preset === true) {
    return new Option(`--no-${flag}`, `Do not ${description[0].toLowerCase()}${description.slice(1)}`);
  }
  if (type === 'boolean') return new Option(`--${flag}`, description);
  if (type === 'integer' || type === 'number') return new Option(`--${flag} <n>`, description).argParser(parseNumber);
  const option = new Option(`--${flag} <value>`, description);
  // Ids and names may be listed with commas. A wording has commas of its own.
  const valuesIn = (value: string): string[] => (name === 'also' ? [value] : value.split(','));
  if (type === 'array') return option.argParser((value, before: string[] = []) => [...before, ...valuesIn(value)]);
  return choices ? option.choices(choices.map(String)) : option;
}

function parseNumber(text: string): number {
  if (/^\d+(?:\.\d+)?$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It takes a number, 0 or more, such as 2000.');
}
