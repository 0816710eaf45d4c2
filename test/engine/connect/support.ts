import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { createWorld } from '../../support/world';

/** A scratch home with these files, and no agent's program on the path. */
export function homeWith(files: Record<string, string | Buffer>) {
  const world = createWorld();
  world.env.PATH = world.root;
  const path = (name: string) => join(world.home, name);
  const read = (name: string) => readFileSync(path(name), 'utf8');
  const write = (name: string, text: string | Buffer) => {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  };
  const change = (name: string, from: string, to: string) => {
    expect(read(name)).toContain(from);
    write(name, read(name).replace(from, to));
  };
  const snapshot = () =>
    Object.fromEntries(
      readdirSync(world.home, { recursive: true, encoding: 'utf8' }).map((name) => [
        name,
        statSync(path(name)).isFile() && read(name),
      ]),
    );
  const run = (...args: string[]) => world.cli([...args, '--json']).replies[0].data;
  for (const [name, text] of Object.entries(files)) write(name, text);
  return { world, path, read, write, change, snapshot, run };
}
