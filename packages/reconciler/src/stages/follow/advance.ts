import { safeJobText } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import {
  type AttemptRef,
  type AwaitedRun,
  awaitedRun,
  isStreaming,
  lookUp,
  saveAttempt,
} from '../../jobs/open-attempt.ts';
import type { Result } from '../../pass/results.ts';
import type { Take, View } from '../../pass/stage.ts';
import { newsOf, type RunWatcher } from '../../pass/watcher.ts';
import type { JobRun } from '../../ports/index.ts';
import { discretionFor } from './discretion.ts';
import { planJobRun } from './plan-job-run.ts';
import { takeSubmission } from './submit.ts';

/** Lets a streaming query finish its batch and write its checkpoint. */
const STREAM_GRACE_SECONDS = 120;

/** Takes an attempt as far as its job run allows. */
export async function advanceAttempt(view: View, take: Take, watcher: RunWatcher, ref: AttemptRef): Promise<Result[]> {
  const current = (): AwaitedRun | undefined => awaitedRun(lookUp(view.ledger, ref));
  for (let awaited = current(); awaited; awaited = current()) {
    const { attempt, record } = awaited;
    const run = masked(view, awaited, await watcher.lookUp(awaited));
    const news = newsOf(awaited, run);
    const next = planJobRun(awaited, run, view.ports.clock.now());
    switch (next.kind) {
      case 'wait':
        return take({
          news,
          results: next.until ? [{ kind: 'due', subject: jobSubject(record), at: next.until }] : [],
        });
      case 'cancel': {
        const options = isStreaming(attempt) ? { graceSeconds: STREAM_GRACE_SECONDS } : {};
        return take({ news, steps: [next.step], act: ({ ports }) => ports.engine.cancelRun(next.run, options) });
      }
      case 'submit':
        await takeSubmission(take, awaited);
        // One that is to be stopped is cancelled as soon as it has been sent.
        if (attempt.stop && current()?.submission.jobRunId !== undefined) break;
        return [];
      case 'save':
        await take({ news, steps: next.steps, record: (ledger) => saveAttempt(ledger, ref, next.attempt) });
    }
  }
  return [];
}

/** An engine's words for a failure quote the job's exceptions, and those quote rows and connection strings (P10). */
function masked({ catalog }: View, { attempt }: AwaitedRun, run: JobRun | undefined): JobRun | undefined {
  if (!run?.stateDetails) return run;
  return { ...run, stateDetails: safeJobText(run.stateDetails, discretionFor(catalog, attempt)) };
}
