import { isDeepStrictEqual } from 'node:util';
import { groupBy } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import { newId } from '../../ids.ts';
import { awaitedRun, lookUp, openAttempts } from '../../jobs/open-attempt.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Ledger } from '../../ledger/ledger.ts';
import { availabilityOf, eachIsolated, type Result } from '../../pass/results.ts';
import type { Change, Means, Stage, Take, View } from '../../pass/stage.ts';
import type { LiveApplication } from '../../ports/index.ts';
import type { RunMatcher } from '../../selection.ts';
import { takeSubmission } from '../follow/submit.ts';
import { observeQueues } from './observe.ts';
import { planAttempt, type Start, startStep, withAttempt } from './plan-attempt.ts';
import type { Held } from './plan-readiness.ts';
import { planStarts } from './plan-starts.ts';

/** Records and submits an attempt for each of these runs that may start, and notes what the others wait for. */
export function startRuns(includes: RunMatcher): Stage {
  return async (view, take, earlier) => {
    const { catalog, ledger, ports } = view;
    const { seen, failures } = await observeQueues(view, earlier, includes);
    const ready = seen.map((queue) => queue.ready);
    const plan = planStarts(catalog, ports.engine.maxConcurrentRuns, ready, openAttempts(ledger.records));
    const started = await eachIsolated(
      plan.starts,
      ({ job }) => jobSubject(job),
      (start) => {
        const application = availabilityOf(earlier, start.job.application);
        return startAttempt(view, take, start, application?.kind === 'ready' ? application.live : undefined);
      },
    );
    return [...failures, ...started, ...(await noteWaits(take, [...seen.flatMap(({ held }) => held), ...plan.held]))];
  };
}

/** Nothing is submitted that is not recorded, with its whole request (P3). */
async function startAttempt(view: View, take: Take, start: Start, application?: LiveApplication): Promise<Result[]> {
  const ref = { jobId: start.record.id, runId: start.run.id };
  const recordAttempt = async ({ ledger, ports, uploader }: Means): Promise<void> => {
    if (!application) throw new Error(`The application of ${start.job.name} is ready, and has not been seen.`);
    // A bucket's lifecycle rule may have expired what an earlier `apply` uploaded.
    await uploader.ensure(start.code.files);
    await ledger.updateJob(ref.jobId, (record) => {
      const id = newId(ports, record.latestAttemptId);
      const occasion = {
        id,
        commit: ports.repository.commit,
        engine: ports.engine.name,
        application,
        now: ports.clock.now(),
      };
      return withAttempt(record, ref.runId, planAttempt(view.catalog, start, occasion));
    });
  };
  await take({ steps: [startStep(start)] }, { act: recordAttempt });
  const recorded = awaitedRun(lookUp(view.ledger, ref));
  return recorded ? takeSubmission(take, recorded, application) : [];
}

/** One write for each job, however many of its runs wait for something new. */
function noteWaits(take: Take, held: readonly Held[]): Promise<Result[]> {
  return eachIsolated(
    groupBy(held, ({ record }) => record),
    ([record]) => jobSubject(record),
    ([record, waits]) => {
      const { notes, ...change } = planNotes(record, waits);
      const note = (run: Run): Run => (notes.has(run.id) ? { ...run, waiting: notes.get(run.id) } : run);
      const save = (ledger: Ledger): Promise<void> =>
        ledger.updateJob(record.id, (now) => ({ ...now, runs: now.runs.map(note) }));
      return take(change, notes.size > 0 ? { record: save } : {});
    },
  );
}

function planNotes(record: JobRecord, waits: readonly Held[]): Change & { notes: Map<string, Run['waiting']> } {
  const news: Change['news'] = {};
  const notes = new Map<string, Run['waiting']>();
  for (const { run, reason, stuck } of waits) {
    news[`wait ${record.id} ${run.id}`] = {
      kind: 'run-waiting',
      job: record.name,
      runTime: run.runTime,
      reason,
      stuck,
    };
    if (!isDeepStrictEqual(run.waiting, { reason, stuck })) notes.set(run.id, { reason, stuck });
  }
  // A run that has just become stuck makes room in its queue, and its consumers' runs are stuck with it.
  const hasFoundStuck = waits.some(({ run, stuck }) => stuck && !run.waiting?.stuck);
  return { news, notes, results: hasFoundStuck ? [{ kind: 'again', subject: jobSubject(record) }] : [] };
}
