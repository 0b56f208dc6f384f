import { type Instant, msBetween, UserError } from '@runyard/core';
import { awaitedRun, openAttempts } from '../attempts/open-attempt.ts';
import { isFinal } from '../attempts/plan.ts';
import { RunWatcher } from '../attempts/watcher.ts';
import { healthyRuns } from './next-pass.ts';
import { inParallel } from './parallel.ts';
import type { Session } from './session.ts';

/** Sleeps until then, or until a job run has ended. It only reads, so it needs no lease. */
export async function pause(session: Session, until: Instant): Promise<void> {
  const { clock, engine } = session.ports;
  const healthy = new Set(healthyRuns(session).map(({ run }) => run));
  for (let hasEnded = false; !hasEnded && session.now() < until;) {
    await clock.sleep(Math.min(engine.pollMs, msBetween(session.now(), until)));
    const watcher = new RunWatcher(session);
    try {
      await inParallel(openAttempts(session), async (open) => {
        const awaited = awaitedRun(open.attempt);
        if (hasEnded || !healthy.has(open.run) || awaited?.submission.jobRunId === undefined) return;
        const lookup = await watcher.lookUp(open, awaited.purpose, awaited.submission);
        hasEnded ||= lookup.kind === 'found' && isFinal(lookup.run.state);
      });
    } catch (error) {
      // The pass meets the same error, and knows what to do about it.
      if (error instanceof UserError) return;
      throw error;
    }
  }
}
