import { asArray, asObject, asString } from '../../core/json';

/** The text of a message or a tool result, which is a string or a list of blocks. Images and thoughts are passed over. */
export function textBlocks(content: unknown): string[] {
  if (typeof content === 'string') return [content];
  return asArray(content).flatMap((block) => {
    const { text, thought } = asObject(block);
    return asString(block) ?? (thought ? undefined : asString(text)) ?? [];
  });
}
