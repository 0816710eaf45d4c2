import { parse, type AnyNode } from 'acorn';
import { simple } from 'acorn-walk';

const MAX_SCRIPT_CHARS = 1_000_000;
const MAX_DEPTH = 24;

export interface ScriptedCall {
  name: string;
  /** What is only known when the script runs is undefined. */
  argument: unknown;
}

/** The calls to `tools.NAME(…)` in JavaScript that a model wrote, in the order of the text. Nothing is run. */
export function scriptedCallsIn(script: string): ScriptedCall[] | undefined {
  if (script.length > MAX_SCRIPT_CHARS) return undefined;
  try {
    const tree = parse(script, {
      ecmaVersion: 'latest',
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
    });
    const values = new Map<string, unknown>();
    const calls: ScriptedCall[] = [];
    simple(tree, {
      VariableDeclarator({ id, init }) {
        if (id.type === 'Identifier') values.set(id.name, valueOf(init, values));
      },
      AssignmentExpression({ left }) {
        if (left.type === 'Identifier') values.delete(left.name);
      },
      CallExpression({ callee, arguments: [argument] }) {
        if (callee.type !== 'MemberExpression' || !isNamed(callee.object, 'tools')) return;
        const name = callee.computed ? valueOf(callee.property, values) : nameOf(callee.property);
        calls.push({ name: typeof name === 'string' ? name : '', argument: argument ? valueOf(argument, values) : {} });
      },
    });
    return calls;
  } catch {
    // The agent could not run it either, and its output says why.
    return undefined;
  }
}

function valueOf(node: AnyNode | null | undefined, values: Map<string, unknown>, depth = 0): unknown {
  const inner = (other: AnyNode | null): unknown => valueOf(other, values, depth + 1);
  if (!node || depth > MAX_DEPTH) return undefined;
  switch (node.type) {
    case 'Literal':
      return node.value;
    case 'Identifier':
      return values.get(node.name);
    case 'ArrayExpression':
      return node.elements.map(inner);
    case 'ObjectExpression':
      return Object.fromEntries(
        node.properties.flatMap((field) =>
          field.type === 'Property' ? [[nameOf(field.key), inner(field.value)]] : [],
        ),
      );
    case 'TemplateLiteral':
      return joined(
        node.quasis.flatMap(({ value }, at) => [
          value.cooked,
          at < node.expressions.length ? inner(node.expressions[at]) : '',
        ]),
      );
    case 'TaggedTemplateExpression':
      return node.quasi.expressions.length === 0 ? node.quasi.quasis[0].value.raw : undefined;
    case 'BinaryExpression':
      return node.operator === '+' ? joined([inner(node.left), inner(node.right)]) : undefined;
    case 'CallExpression': {
      const { callee } = node;
      const lines = callee.type === 'MemberExpression' && isNamed(callee.property, 'join') && inner(callee.object);
      return Array.isArray(lines) ? joined(lines, inner(node.arguments[0])) : undefined;
    }
    default:
      return undefined;
  }
}

function joined(pieces: unknown[], separator: unknown = ''): string | undefined {
  if (typeof separator !== 'string' || !pieces.every((piece) => typeof piece === 'string')) return undefined;
  const length = pieces.reduce((sum, piece) => sum + piece.length + separator.length, 0);
  return length > MAX_SCRIPT_CHARS ? undefined : pieces.join(separator);
}

function nameOf(node: AnyNode): string {
  return node.type === 'Identifier' ? node.name : node.type === 'Literal' ? String(node.value) : '';
}

function isNamed(node: AnyNode, name: string): boolean {
  return node.type === 'Identifier' && node.name === name;
}
