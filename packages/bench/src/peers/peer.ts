import type { Command } from '../measuring/commands.ts';

/** Another tool's project for a graph, and the command that loads and checks it with no cache of an earlier load. */
export interface Peer {
  name: string;
  files: Record<string, string>;
  command: Command;
  /** What the command leaves behind to speed up its next run. */
  caches: string[];
}
