// Settings files as people and programs write them, around the places that Retrace adds to.
import fc from 'fast-check';

const THEIR_COMMANDS = ['notify', 'lint --lean # now', 'echo retrace hook codex // ]}', 'süß 😀'].map((line) =>
  JSON.stringify(line),
);
const EVENTS = ['SessionStart', 'sessionStart', 'PostToolUse', 'postToolUse', 'AfterTool', 'Stop'];
const theirCommand = fc.constantFrom(...THEIR_COMMANDS);

type Text = fc.Arbitrary<string>;

function listed(open: string, close: string, items: fc.Arbitrary<string[]>, gap: Text, mayTrail = true): Text {
  return fc.tuple(items, fc.array(gap, { minLength: 5, maxLength: 5 }), fc.boolean()).map(([all, gaps, hasComma]) => {
    const body = all.map((item, at) => gaps[at % 4] + item + gaps[(at + 1) % 4]).join(',');
    return open + body + (mayTrail && hasComma && body ? ',' : '') + gaps[4] + close;
  });
}

const someOf = (items: Text[]) => fc.tuple(...items).chain((all) => fc.shuffledSubarray(all));
const marked = (text: Text) => fc.tuple(fc.constantFrom('', '', '\ufeff'), text).map((parts) => parts.join(''));

const jsonGap = fc.constantFrom('', '', ' ', '\n', '\n  ', '\r\n\t', ' // note \n', ' /* note */ ');
const list = (item: Text) => listed('[', ']', fc.array(item, { maxLength: 2 }), jsonGap);
const object = (fields: Record<string, Text>) =>
  listed(
    '{',
    '}',
    someOf(Object.entries(fields).map(([key, value]) => value.map((text) => `"${key}": ${text}`))),
    jsonGap,
  );
const hook = object({ command: theirCommand });
const servers = object({ other: hook });

export const anyJson = marked(
  fc.oneof(
    { weight: 1, arbitrary: fc.constantFrom('', '\n', '{}', '{ }', '{\n}\n') },
    {
      weight: 12,
      arbitrary: fc
        .tuple(
          jsonGap,
          object({
            version: fc.constantFrom('1', '1.0', '12345678901234567890'),
            mcpServers: servers,
            mcp: servers,
            permissions: object({ allow: list(fc.constantFrom('"Read"', '"mcp__retrace__show"')) }),
            hooks: object(
              Object.fromEntries(
                EVENTS.map((event) => [event, list(object({ command: theirCommand, hooks: list(hook) }))]),
              ),
            ),
          }),
          jsonGap,
        )
        .map((parts) => parts.join('')),
    },
  ),
);

const inlineGroups = listed(
  '[',
  ']',
  fc.array(
    theirCommand.map((command) => `{ hooks = [{ command = ${command} }] }`),
    { maxLength: 2 },
  ),
  fc.constantFrom('', ' ', '\n  ', ' # note, ]\n'),
);
const tableGroup = (event: string) =>
  theirCommand.map((command) => `[[hooks.${event}]]\n[[ hooks."${event}".hooks ]] # mine\ncommand = ${command}`);
/** Each is a line for the top of the file, or tables. */
const tomlServers = fc.constantFrom(
  '',
  'mcp_servers = {}',
  'mcp_servers = { other = { command = "a" } } # inline',
  'mcp_servers.other.command = "a"',
  '[mcp_servers]\n# none yet',
  '[mcp_servers]\nother = { command = "a" }',
  '# about it\n[mcp_servers.other]\n  command = "a"\n  [mcp_servers.other.env]\n  KEY = \'b\'',
);
const tomlHooks = fc.oneof(
  fc.constantFrom('', '[hooks]', '[hooks.state."a:stop:0:0"]\ntrusted_hash = "1"'),
  tableGroup('Stop'),
  tableGroup('SessionStart'),
  inlineGroups.map((groups) => `[hooks]\nSessionStart = ${groups}`),
  inlineGroups.map((groups) => `hooks.PostToolUse = ${groups}`),
  theirCommand.map((command) => `hooks = { Stop = [{ hooks = [{ command = ${command} }] }] }`),
);
const tomlRest = fc.shuffledSubarray([
  'model = "😀" # why',
  'notes = """\n[mcp_servers.retrace]\n"""',
  'since = 1979-05-27\nlimit = 9_007_199_254_740_993',
  '[projects."/a b"]\ntrust_level = "trusted"\n# the last word',
]);

export const anyToml = marked(
  fc
    .tuple(
      tomlServers,
      tomlHooks,
      tomlRest,
      fc.constantFrom('\n', '\n\n'),
      fc.constantFrom('', '\n', '\n\n'),
      fc.boolean(),
    )
    .map(([server, hooks, rest, between, end, isWindows]) => {
      const isTable = (part: string) => Number(/^(?:#.*\n)?\[/.test(part));
      const parts = [server, ...rest, hooks].filter(Boolean).sort((a, b) => isTable(a) - isTable(b));
      return (parts.join(between) + end).replaceAll('\n', isWindows ? '\r\n' : '\n');
    }),
);
