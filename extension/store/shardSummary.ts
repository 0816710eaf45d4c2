import { crc32 } from 'node:zlib';
import { INDEX_VERSION } from '../core/indexing/buildIndex';
import { chunksWithoutVector, isEmbeddedFirst } from '../core/indexing/embeddingInput';
import type { PartSummary, Segment } from '../core/indexing/segment';
import type { Lessons } from '../core/learning/lessons';
import { readText } from './files';
import { VECTORS_VERSION } from './shardDerived';
import type { ProjectRoot, SavedPosition } from './shardTruth';
import { FILE_FORMAT } from './sqlite';

/** What listing and rescanning need of a shard. It is kept beside it, so that neither has to load the shard. */
export interface ShardSummary {
  name: string;
  /** The version of the shard file that this describes. */
  stamp: string;
  bytes: number;
  indexVersion: number;
  project: ProjectRoot;
  parts: PartSummary[];
  positions: SavedPosition[];
  redactedBy: string[];
  chunkCount: number;
  vectorCount: number;
  pendingVectors: number;
  /** Those of them that are made before any others. */
  pendingFirst: number;
  /** What its sessions teach, by their ids. The indexer adds it, so that no start has to learn it again. */
  lessons?: { version: number; bySession: Record<string, Lessons> };
  /** It was made from the shard, because the file beside it was missing or out of date. */
  isUnsaved?: boolean;
}

type Described = Omit<Segment, 'turnAt'> &
  Pick<ShardSummary, 'stamp' | 'bytes' | 'indexVersion' | 'project' | 'positions' | 'redactedBy' | 'lessons'>;

export function summarise(name: string, shard: Described): ShardSummary {
  const { stamp, bytes, indexVersion, project, positions, redactedBy, index, vectors } = shard;
  const pending = chunksWithoutVector(shard);
  return {
    name,
    stamp,
    bytes,
    indexVersion,
    project,
    parts: index.parts,
    positions,
    redactedBy,
    chunkCount: index.chunks.turn.length,
    vectorCount: vectors.keys.length,
    pendingVectors: pending.length,
    pendingFirst: pending.filter((chunk) => isEmbeddedFirst(index, chunk)).length,
    lessons: shard.lessons,
  };
}

export function summaryPathOf(shardPath: string): string {
  return shardPath.replace(/\.sqlite$/, '.summary');
}

export function summaryText(summary: ShardSummary): string {
  const json = JSON.stringify({ ...summary, isUnsaved: undefined });
  return `${sealOf(json)}\n${json}`;
}

/** Undefined unless it is whole, and describes this very version of the shard. */
export function readSummary(shardPath: string, stamp: string): ShardSummary | undefined {
  try {
    const [seal, json = ''] = (readText(summaryPathOf(shardPath)) ?? '').split('\n');
    if (seal !== sealOf(json)) return undefined;
    const summary = JSON.parse(json) as ShardSummary;
    return summary.stamp === stamp && summary.indexVersion === INDEX_VERSION ? summary : undefined;
  } catch {
    return undefined;
  }
}

/** One wrong digit in a position would skip turns, and another release's summary would hide the work left to do. */
function sealOf(json: string): string {
  return `${FILE_FORMAT} ${VECTORS_VERSION} ${crc32(json)}`;
}
