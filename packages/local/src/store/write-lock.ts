import { randomBytes } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, unlessMissing } from './faults.ts';

/** A holder needs well under a millisecond, so one that is still there after this is dead or paused. */
const PATIENCE_MS = 500;
const RETRY_MS = 2;

/**
 * Makes "compare, then rename" one step among processes, with nothing but renames.
 *
 * The lock is a folder that holds its holder's own folder. A rename can replace it only while it is empty. The holder
 * commits by renaming a file out of, or into, its own folder. So anyone may evict a holder by deleting that folder:
 * a dead one blocks nobody for long, and a paused one can no longer commit when it wakes.
 */
export class WriteLock {
  private readonly folder: string;
  private readonly lock: string;

  /** `folder` is on the same file system as the files that the lock guards. */
  constructor(folder: string) {
    this.folder = folder;
    this.lock = join(folder, 'lock');
  }

  /**
   * `stage` prepares the holder's folder beforehand. `commit` runs under the lock, and must change the world only by
   * one rename that involves that folder. Both run again if the holder was evicted.
   */
  async hold<Result>(commit: (own: string) => Result, stage?: (own: string) => Promise<void>): Promise<Result> {
    for (;;) {
      const name = `${process.pid}-${randomBytes(8).toString('hex')}`;
      const candidate = join(this.folder, name);
      const own = join(this.lock, name);
      mkdirSync(join(candidate, name), { recursive: true });
      try {
        await stage?.(join(candidate, name));
        const firstSeen = new Map<string, number>();
        while (!this.tryToTake(candidate)) {
          this.evictOverdue(firstSeen);
          await sleep(RETRY_MS);
        }
      } catch (error) {
        rmSync(candidate, { recursive: true, force: true });
        throw error;
      }
      try {
        return commit(own);
      } catch (error) {
        if (!(error instanceof Evicted)) throw error;
      } finally {
        vacate(own);
      }
    }
  }

  private tryToTake(candidate: string): boolean {
    try {
      renameSync(candidate, this.lock);
      return true;
    } catch (error) {
      if (hasCode(error, 'ENOTEMPTY', 'EEXIST')) return false;
      throw error;
    }
  }

  private evictOverdue(firstSeen: Map<string, number>): void {
    for (const holder of unlessMissing(() => readdirSync(this.lock)) ?? []) {
      const since = firstSeen.get(holder) ?? performance.now();
      firstSeen.set(holder, since);
      if (performance.now() - since > PATIENCE_MS) vacate(join(this.lock, holder));
    }
  }
}

class Evicted extends Error {}

/** Runs a holder's calls on its own folder. If that has gone, `hold` starts over. */
export function unlessEvicted<Result>(step: () => Result): Result {
  try {
    return step();
  } catch (error) {
    throw hasCode(error, 'ENOENT') ? new Evicted() : error;
  }
}

function vacate(holder: string): void {
  try {
    for (const file of readdirSync(holder)) rmSync(join(holder, file), { force: true });
    rmdirSync(holder);
  } catch (error) {
    // The holder and those who evict it may all be at this.
    if (!hasCode(error, 'ENOENT', 'ENOTEMPTY')) throw error;
  }
}
