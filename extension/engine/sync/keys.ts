import * as z from 'zod';
import { RetraceError } from '../../core/envelope';
import type { Layout } from '../../store/layout';
import { readSyncState, writeSyncState } from '../../store/syncState';

/** By their encrypted form, which is what the folder's files carry. */
const IDENTITIES = z.record(z.string(), z.string());

/**
 * Trying a passphrase is slow on purpose, so files are encrypted with an age key, and only that with the passphrase.
 * The store keeps the key, which opens no more than the store holds, and never the passphrase.
 */
export class Keys {
  private identities: Map<string, string>;

  constructor(private readonly layout: Layout) {
    this.identities = new Map(Object.entries(readSyncState(layout, 'keys', IDENTITIES) ?? {}));
  }

  /** Undefined when files are not encrypted. Machines that began with different keys settle on one. */
  get current(): string | undefined {
    return [...this.identities.keys()].sort().at(0);
  }

  has(key: string): boolean {
    return this.identities.has(key);
  }

  /** Throws, and changes nothing, if the folder is encrypted and none of it can be opened. */
  async unlock(
    inFolder: string[],
    passphrase: string | undefined,
    folder: string,
    isNewFolder: boolean,
  ): Promise<void> {
    if (passphrase === undefined) {
      if (inFolder.length === 0 || inFolder.some((key) => this.has(key))) return;
      throw passphraseNeeded(folder);
    }
    const opened = new Map<string, string>();
    for (const key of inFolder.length > 0 ? inFolder : this.identities.keys()) {
      const identity = await openKey(key, passphrase);
      if (identity) opened.set(key, identity);
    }
    if (opened.size === 0 && (inFolder.length > 0 || (!isNewFolder && this.current)))
      throw new RetraceError(
        'wrong-passphrase',
        `That is not the passphrase of ${folder}, so nothing was synced. Give the one that the other machines use.`,
      );
    if (opened.size === 0) opened.set(...(await newKey(passphrase)));
    const stillUsed = [...this.identities].filter(([key]) => inFolder.includes(key));
    this.identities = new Map([...stillUsed, ...opened]);
    writeSyncState(this.layout, 'keys', Object.fromEntries(this.identities));
  }

  drop(): void {
    this.identities.clear();
    writeSyncState(this.layout, 'keys', {});
  }

  async encrypt(bytes: Uint8Array): Promise<Uint8Array> {
    const identity = this.identities.get(this.current ?? '');
    if (!identity) return bytes;
    const { Encrypter, identityToRecipient } = await import('age-encryption');
    const encrypter = new Encrypter();
    encrypter.addRecipient(await identityToRecipient(identity));
    return encrypter.encrypt(bytes);
  }

  async decrypt(bytes: Uint8Array, key: string): Promise<Uint8Array> {
    const decrypter = new (await import('age-encryption')).Decrypter();
    decrypter.addIdentity(this.identities.get(key) ?? '');
    return decrypter.decrypt(bytes);
  }
}

export function passphraseNeeded(folder: string): RetraceError {
  return new RetraceError(
    'passphrase-needed',
    `${folder} is encrypted, so nothing was synced. Give its passphrase: "retrace sync --passphrase".`,
  );
}

async function newKey(passphrase: string): Promise<[key: string, identity: string]> {
  const { Encrypter, generateX25519Identity } = await import('age-encryption');
  const identity = await generateX25519Identity();
  const encrypter = new Encrypter();
  encrypter.setPassphrase(passphrase.normalize('NFC'));
  return [Buffer.from(await encrypter.encrypt(identity)).toString('base64'), identity];
}

async function openKey(key: string, passphrase: string): Promise<string | undefined> {
  const decrypter = new (await import('age-encryption')).Decrypter();
  decrypter.addPassphrase(passphrase.normalize('NFC'));
  return decrypter.decrypt(Buffer.from(key, 'base64'), 'text').catch(() => undefined);
}
