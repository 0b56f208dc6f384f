import type { EmrRun } from '../../emr/state.ts';
import type { Evidence, SeenAttempt } from '../evidence.ts';
import { LONGEST_LISTING_LAG_MS } from '../faults.ts';
import type { Oracle } from './oracle.ts';

/** P3: one attempt, at most one job run; and no attempt beside an open one, or after a success, unless asked for. */
export function singleRuns(evidence: Evidence): Oracle {
  const successes = (job: string, runTime: string): number =>
    evidence.endingsOf(job, runTime).filter(({ outcome }) => outcome === 'published' || outcome === 'superseded')
      .length;

  /** A ledger that is behind finds job runs in a listing. It leaves a forgotten check of rows to run out. */
  const isHidden = (attempt: SeenAttempt, run: EmrRun): boolean =>
    evidence.isFromLapse(run) &&
    (run !== attempt.run || run.createdAt + LONGEST_LISTING_LAG_MS > (evidence.lapse?.atMs ?? 0));

  return {
    started(attempt, run) {
      const { id, job, runTime } = attempt;
      if (run !== attempt.run) {
        const known = attempt.inspections.filter((one) => !evidence.isFromLapse(one));
        return known.length > 1 ? `${id} is inspected twice` : undefined;
      }
      const others = evidence.attempts.filter((other) => other !== attempt && other.job.id === job.id);
      if (others.some((other) => other.id === id)) return `${id} has a second job run, ${run.id}`;

      const open = others
        .filter((other) => other.runTime === runTime || job.kind === 'stream')
        .find((other) => [other.run, ...other.inspections].some((one) => !one.endedAt && !isHidden(other, one)));
      if (open) return `${id} starts while ${open.id}, for the same run time, is still going`;

      const asks = evidence.asks.filter((ask) => ask.job === job.id && ask.runTime === runTime).length;
      const forgotten = evidence.attempts.filter(
        (other) => other.job.id === job.reads && other.runTime === runTime && evidence.isForgotten(other),
      );
      const triggers = successes(job.reads ?? '', runTime) + forgotten.length;
      const due = job.kind === 'triggered' ? triggers : job.kind === 'manual' ? 0 : 1;
      // A job run does not say who asked for it, so one that is picked up leaves a backup's request in the queue.
      const repeats = others.filter(
        (other) =>
          other.runTime === runTime && (asks > 0 ? evidence.isFromLapse(other.run) : isHidden(other, other.run)),
      ).length;
      if (successes(job.id, runTime) < due + asks + repeats) return undefined;
      return `${id} runs ${job.id} for ${runTime} once more than it was due or asked for`;
    },
  };
}
