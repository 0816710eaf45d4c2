import { parseRecord } from '../../core/records/kinds';
import { tombstoneOf, withoutForgotten } from '../../core/forgetting/tombstones';
import type { RedactionMode } from '../../core/redaction/redact';
import { sanitizeRecord, sanitizeSession } from '../../core/redaction/sanitize';
import { agreedOn } from './ledger';
import { emptyPack, hashOf, isAfter, itemOf, REMOVED, versionsIn, type Pack, type Version } from '../../core/sync/pack';
import type { Run } from './run';
import { isLost } from '../forget/lostRecords';

const SMALL_BYTES = 100_000;
/** A live session leaves a small file several times a minute. */
const MOST_SMALL_FILES = 60;

/**
 * Takes what was forgotten out of the folder. The file that holds it may be of a machine that is gone for good, so
 * this one writes the rest of it as a file of its own, and then removes it. Returns the checksums of the files removed.
 */
export async function scrub(run: Run): Promise<string[]> {
  const { folder, store, redactedBy, ledger } = run;
  const marks = { checkedAt: `${store.decisions().tombstones.size} ${store.lastForgetting()}`, redactedBy };
  const offers = folder.offers();
  // What a note said before, or a reader took back, is in no store, where `forget` would find it.
  const isWithdrawn = (item: string, version: Version): boolean => {
    const agreed = agreedOn(ledger, item);
    const isReplaced = agreed !== undefined && isAfter(agreed, version) && !isAfter(agreed, offers.get(item)?.[0]);
    return isReplaced && (agreed.hash === REMOVED || agreed.earlier?.includes(version.hash) === true);
  };
  const replaced: string[] = [];
  for (const [path, file] of folder.files.filter(([, { machine }]) => !machine)) {
    run.signal.throwIfAborted();
    const isOwn = folder.isOwn(path);
    const isExposed = isOwn && !file.key && folder.keys.current !== undefined;
    const mode = isOwn && file.redactedBy !== redactedBy ? run.gate.mode : undefined;
    const holdsWithdrawn = file.versions.some(([item, rank, hash]) => isWithdrawn(item, { rank, hash }));
    if (file.checkedAt === marks.checkedAt && !mode && !isExposed && !(isOwn && holdsWithdrawn)) continue;
    const pack = await folder.read(path);
    if (!pack) continue;
    // Another machine sees to that in its own files, unless something has been forgotten since they were read.
    const kept = cleaned(run, pack, isOwn || file.checkedAt !== undefined ? isWithdrawn : (): boolean => false, mode);
    if (!isExposed && hashOf(kept) === hashOf(pack)) {
      Object.assign(file, marks);
      continue;
    }
    if (isNeeded(run, kept, path)) Object.assign(await folder.write(kept, path), marks);
    folder.remove(path);
    replaced.push(file.checksum);
  }
  return replaced;
}

/** Removes this machine's damaged and doubled files, and joins its small ones. */
export async function tidyOwnFiles({ folder }: Run): Promise<void> {
  for (const path of folder.spoilt.splice(0)) folder.remove(path);
  const originals = new Set(folder.files.flatMap(([path, { checksum }]) => (isCopy(path) ? [] : checksum)));
  for (const [path] of folder.files.filter(([one, { checksum }]) => isCopy(one) && originals.has(checksum))) {
    folder.report(
      path,
      `It is a copy of another file there, and ${folder.isOwn(path) ? 'was removed' : 'can be deleted'}.`,
    );
    if (folder.isOwn(path)) folder.remove(path);
  }

  const small = folder.files.filter(
    ([path, { bytes, machine }]) => folder.isOwn(path) && !machine && bytes < SMALL_BYTES,
  );
  if (small.length <= MOST_SMALL_FILES) return;
  const joined = emptyPack();
  const paths: string[] = [];
  for (const [path] of small) {
    const pack = await folder.read(path);
    if (!pack) continue;
    paths.push(path);
    for (const part of ['sessions', 'decisions', 'removals', 'tombstones'] as const)
      Object.assign(joined, { [part]: [...joined[part], ...pack[part]] });
  }
  await folder.write(joined, paths[0]);
  for (const path of paths) folder.remove(path);
}

function isCopy(path: string): boolean {
  return !/^retrace-[\da-f]{12}\/\d+-[\da-f]{24}\.pack$/.test(path);
}

/** Another machine, or an earlier run, may have written the rest already. */
function isNeeded({ folder }: Run, rest: Pack, inPlaceOf: string): boolean {
  const others = folder.files.filter(
    ([path, { key }]) => path !== inPlaceOf && (key !== undefined) === (folder.keys.current !== undefined),
  );
  const held = new Set(others.flatMap(([, file]) => [...file.versions.map(String), ...file.tombstones]));
  const versions = versionsIn(rest).map(([item, { rank, hash }]) => String([item, rank, hash]));
  return [...versions, ...rest.tombstones].some((one) => !held.has(one));
}

function cleaned(
  run: Run,
  pack: Pack,
  isWithdrawn: (item: string, version: Version) => boolean,
  mode: RedactionMode | undefined,
): Pack {
  const {
    decisions: { tombstones },
    sessions: stored,
  } = run.engine.inventoryOf(run.store);
  const sessions = pack.sessions.flatMap((sent) => {
    const { id } = sent.facts;
    const current = sent.turns.filter(({ turn, version }) => !isWithdrawn(itemOf.turn(id, turn), version));
    const left = withoutForgotten([{ ...sent.facts, turns: current.map(({ turn }) => turn) }], tombstones).at(0);
    const isEmptied = (): boolean =>
      sent.turns.length > 0 ||
      (tombstones.has(tombstoneOf.title(id)) && !stored.has(id) && !run.gate.excludes(sent.facts, sent.project));
    if (!left || (left.turns.length === 0 && isEmptied())) return [];
    const { turns, ...facts } = mode ? sanitizeSession(left, mode) : left;
    const kept = new Set(left.turns);
    return {
      ...sent,
      facts,
      turns: current.filter(({ turn }) => kept.has(turn)).map((one, at) => ({ ...one, turn: turns[at] })),
    };
  });
  const decisions = pack.decisions.flatMap((sent) => {
    if (isWithdrawn(itemOf.decision(sent.kind, sent.id), sent.version)) return [];
    const record = parseRecord(sent);
    if (!record) return sent;
    if (run.store.retryOnChange(() => isLost(run.store, record, tombstones))) return [];
    const { value } = mode ? sanitizeRecord(record, mode) : record;
    // Fields that a later release added stay, unless they may hold what was redacted.
    return hashOf(value) === hashOf(record.value) ? sent : { ...sent, value };
  });
  return { ...pack, sessions, decisions };
}
