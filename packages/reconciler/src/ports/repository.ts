import type { CodeFile, Job, JobCode } from '@runyard/catalog';
import type { UserError } from '@runyard/core';

/** The checkout that the catalog was read from. */
export interface Repository {
  /** The full id, with `-dirty` added if the catalog has uncommitted changes; `uncommitted` where there is none. */
  commit: string;
  /** Set where what runs has to trace to a commit, and this would not. */
  untraced?: UserError;
  /** Set if the checkout's own catalog is invalid. The catalog, `commit` and the code then stand in for it. */
  invalid?: InvalidCheckout;
  /**
   * `forked-earlier`: neither holds the other, and this checkout was committed first. It is always `abreast` where
   * going back is allowed, as in `local`. It throws a `UserError` if it cannot tell.
   */
  standingTo: (commit: string) => Promise<'behind' | 'forked-earlier' | 'abreast'>;
  /** The newest commit of the default branch that this one holds, which may be itself, if the clone knows. */
  mainlineOf: (commit: string) => Promise<string | undefined>;
  codeOf: (job: Job) => Promise<JobCode>;
  /** The Spark program that counts and checks an output's rows. */
  inspector: () => Promise<Pick<CodeFile, 'key' | 'read'>>;
}

export interface InvalidCheckout {
  commit: string;
  error: UserError;
  /** The deployed commit that the stand-in was made for. Left out if it is not known to be what was deployed. */
  standsInFor?: string;
}

/** Whether a `Repository`'s `commit` tells what the checkout held. */
export function isExact(commit: string): boolean {
  return commit !== 'uncommitted' && commit === baseOf(commit);
}

/** Without its uncommitted changes. */
export function baseOf(commit: string): string {
  return commit.replace(/-dirty$/, '');
}

export async function isOnMainline({ mainlineOf }: Repository, commit: string): Promise<boolean> {
  return (await mainlineOf(commit)) === baseOf(commit);
}
