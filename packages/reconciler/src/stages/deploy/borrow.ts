import { type Instant, UserError } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { eachIsolated } from '../../pass/results.ts';
import { type Stage, takeJobChange } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { applyJobs } from './jobs.ts';
import { emptyRecord, NOT_DEPLOYED, planBorrow, planPutBack } from './plan-borrow.ts';

/** Applies as much of another commit's jobs as running them takes. */
export function borrowJobs(selection: Selection): Stage {
  return applyJobs(selection, {
    present: async ({ ports }, { id, record }, job, code) =>
      planBorrow(record ?? { ...emptyRecord(id, job), isUndeployed: true }, job, code, ports.repository.commit),
    absent: () => undefined,
  });
}

/** The later passes of a `--wait` let a guest start what it has queued, as long as the job can be found by its name. */
export function putBackJobs(selection: Selection): Stage {
  let isFirstPass = true;
  return async ({ catalog, ledger, ports }, take) => {
    const isOverdue = ({ name, borrowed, runs, backfills }: JobRecord): boolean => {
      // Its first deploy has failed. The catalog has the job, so what is queued waits for the next.
      if (!borrowed?.applied && catalog.jobs.has(name)) return false;
      const isInUse = backfills.length > 0 || runs.some(({ requestedBy, attempt }) => requestedBy && !attempt);
      return (
        borrowed !== undefined && selection.has(borrowed.name) && (isFirstPass || !isInUse || name !== borrowed.name)
      );
    };
    const changes = [...ledger.records.jobs.values()]
      .filter(isOverdue)
      .map((each) => planPutBack(each, ports.clock.now()));
    isFirstPass = false;
    return eachIsolated(changes, itsJob, (change) => takeJobChange(take, change));
  };
}

/** Fails a guest that waits for runs which a deploy has skipped meanwhile. */
export function reportDroppedRuns(selection: Selection): Stage {
  let since: Instant | undefined;
  return async ({ ledger, ports }) => {
    const began = since;
    since ??= ports.clock.now();
    if (began === undefined) return [];
    const retired = [...ledger.records.jobs.values()].filter(
      ({ name, formerNames = [], applied }) => !applied && [name, ...formerNames].some((each) => selection.has(each)),
    );
    return eachIsolated(retired, jobSubject, async ({ id, name }) => {
      if (!(await ledger.skips(id)).some(({ reason, at }) => reason === NOT_DEPLOYED && at >= began)) return [];
      throw new UserError(
        `The deployed catalog has no job ${name}, so a pass has skipped the runs that had not started.`,
        {
          hint: 'Ask for them again, or merge the job first.',
        },
      );
    });
  };
}
