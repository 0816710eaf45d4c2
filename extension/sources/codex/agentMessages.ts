import { asObjects, asString, type JsonObject } from '../../core/json';

/** A Fernet token, which is how OpenAI's service hides what agents say to each other. */
const CIPHERTEXT = /\bgAAAAA[\w=-]{40,}/g;
const ENCRYPTED = '[encrypted]';
const HEADER = /^Message Type: \w+\n(?:[A-Z][\w ]{0,20}: .*\n){0,6}Payload:\n?/;

interface AgentMessage {
  /** A path, such as `/root/review`. */
  author: string;
  recipient: string;
  /** Empty if it is encrypted. */
  text: string;
}

export function withoutCiphertext(text: string): string {
  return text.includes('gAAAAA') ? text.replace(CIPHERTEXT, ENCRYPTED) : text;
}

/** Undefined if all of the text is hidden. */
export function readableOf(text: unknown): string | undefined {
  const readable = withoutCiphertext(asString(text) ?? '').trim();
  return readable === ENCRYPTED ? undefined : asString(readable);
}

export function agentMessageOf({ author, recipient, content }: JsonObject): AgentMessage {
  const blocks = typeof content === 'string' ? [{ text: content }] : asObjects(content);
  const pieces = blocks.map((block: JsonObject) =>
    readableOf(asString(block.text)?.replace(HEADER, '') ?? block.encrypted_content),
  );
  return {
    author: asString(author) ?? '',
    recipient: asString(recipient) ?? '',
    text: pieces.filter(Boolean).join('\n'),
  };
}

/** `count exports` for `/root/count_exports`. */
export function taskNameOf(path: unknown): string | undefined {
  return asString(asString(path)?.split('/').at(-1)?.replaceAll('_', ' '));
}
