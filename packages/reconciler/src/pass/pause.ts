import { type Instant, msBetween, UserError } from '@runyard/core';
import type { AwaitedRun } from '../jobs/open-attempt.ts';
import { inParallel } from '../parallel.ts';
import { isFinal, type ReadOnlyPorts } from '../ports/index.ts';
import type { Journal } from './journal.ts';
import { newsOf, RunWatcher } from './watcher.ts';

/** Sleeps until then, or until one of these job runs has ended. It only reads, so it needs no lease. */
export async function pause(
  { clock, engine }: ReadOnlyPorts,
  journal: Journal,
  runs: readonly AwaitedRun[],
  until: Instant,
): Promise<void> {
  for (let hasEnded = false; !hasEnded && clock.now() < until;) {
    await clock.sleep(Math.min(engine.pollMs, msBetween(clock.now(), until)));
    const watcher = new RunWatcher({ clock, engine }, runs);
    try {
      await inParallel(runs, async (awaited) => {
        if (hasEnded || awaited.submission.jobRunId === undefined) return;
        const run = await watcher.lookUp(awaited);
        journal.tell({ news: newsOf(awaited, run) });
        hasEnded ||= run !== undefined && isFinal(run.state);
      });
    } catch (error) {
      // The pass meets the same error, and knows what to do about it.
      if (error instanceof UserError) return;
      throw error;
    }
  }
}
