import type { Instant } from '@runyard/core';
import type { JobSubject } from '../subjects/job.ts';

/** What git knows. The command brings it, since this package does no I/O of its own. */
export interface GitFacts {
  /** `undefined` for a commit that this clone does not have. */
  commit(id: string): CommitFacts | undefined;
  /** The commits that changed a job's definition, its code or its defaults, the latest first. */
  changesTo(job: JobSubject, options: { limit: number; upTo?: string }): Promise<CommitFacts[]>;
}

export interface CommitFacts {
  id: string;
  author: string;
  /** When it reached the branch. */
  at: Instant;
  subject: string;
  pullRequest?: { number: number; url?: string };
}

/** A commit as the ledger spells it: `<id>`, `<id>-dirty` or `uncommitted`. */
export function commitIdOf(recorded: string): string | undefined {
  return /^[0-9a-f]{7,}/.exec(recorded)?.[0];
}
