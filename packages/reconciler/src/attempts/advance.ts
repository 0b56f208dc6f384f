import type { Session } from '../passes/session.ts';
import {
  about,
  awaitedRun,
  isStreaming,
  lookUp,
  saveAttempt,
  type AttemptRef,
  type OpenAttempt,
} from './open-attempt.ts';
import { planJobRun } from './plan.ts';
import { submit } from './submit.ts';
import type { RunWatcher } from './watcher.ts';

/** Lets a streaming query finish its batch and write its checkpoint. */
const STREAM_GRACE_SECONDS = 120;

/** Takes an attempt as far as its job run allows. */
export async function advanceAttempt(session: Session, watcher: RunWatcher, ref: AttemptRef): Promise<void> {
  for (let open = lookUp(session, ref); open; open = lookUp(session, ref)) {
    const awaited = awaitedRun(open.attempt);
    if (!awaited) return;
    const { purpose, submission } = awaited;
    const lookup = await watcher.lookUp(open, purpose, submission);
    const next = planJobRun(open.attempt, purpose, submission, lookup, session.now());
    switch (next.kind) {
      case 'wait':
        watcher.attendAt(next.until);
        return;
      case 'submit': {
        const isSent = await submit(session, ref);
        if (isSent && open.attempt.stop) break;
        return;
      }
      case 'cancel':
        await session.ports.engine.cancelRun(
          next.run,
          isStreaming(open.attempt) ? { graceSeconds: STREAM_GRACE_SECONDS } : {},
        );
        session.did({ kind: 'cancel-run', ...about(open), purpose, jobRunId: next.run.id, reason: whyStopped(open) });
        return;
      case 'save':
        await saveAttempt(session, ref, next.attempt);
        if (submission.jobRunId === undefined && lookup.kind === 'found') {
          session.did({
            kind: 'adopt-run',
            ...about(open),
            purpose,
            jobRunId: lookup.run.id,
            reason: 'an earlier pass submitted it',
          });
        }
    }
  }
}

function whyStopped({ attempt: { stop } }: OpenAttempt): string {
  if (stop?.why === 'asked') return `${stop.by} asked`;
  return stop?.why === 'restart' ? stop.because : 'it is past its timeout';
}
