import { join } from 'node:path';

export type Layout = Record<
  | 'root'
  | 'format'
  | 'config'
  | 'decisions'
  | 'decisionsCopy'
  | 'facts'
  | 'factsCopy'
  | 'factIndex'
  | 'shards'
  | 'topics'
  | 'damaged'
  | 'locks'
  | 'activity'
  | 'hookFailures'
  | 'connections'
  | 'teamMark'
  | 'bin'
  | 'sync'
  | 'lastForgetting',
  string
>;

export function layoutOf(root: string): Layout {
  return {
    root,
    format: join(root, 'format-version'),
    config: join(root, 'config.json'),
    decisions: join(root, 'decisions.sqlite'),
    decisionsCopy: join(root, 'decisions-copy.sqlite'),
    facts: join(root, 'facts.sqlite'),
    factsCopy: join(root, 'facts-copy.sqlite'),
    factIndex: join(root, 'facts-index.sqlite'),
    damaged: join(root, 'damaged'),
    shards: join(root, 'shards'),
    topics: join(root, 'topics'),
    locks: join(root, 'locks'),
    activity: join(root, 'activity.jsonl'),
    hookFailures: join(root, 'hook-failures.jsonl'),
    connections: join(root, 'connections.json'),
    teamMark: join(root, 'team-mark'),
    bin: join(root, 'bin'),
    sync: join(root, 'sync'),
    lastForgetting: join(root, 'last-forgetting'),
  };
}
