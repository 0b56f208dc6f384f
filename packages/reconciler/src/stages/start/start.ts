import { groupBy, type Instant } from '@runyard/core';
import { itsJob, jobSubject } from '../../events/subjects.ts';
import { newId } from '../../ids.ts';
import { Debts } from '../../inputs/owed.ts';
import { awaitedRun, lookUp, openAttempts } from '../../jobs/open-attempt.ts';
import { waiting } from '../../jobs/waiting.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import { recordsByName } from '../../ledger/reader.ts';
import { Memo } from '../../parallel.ts';
import { availabilityIn, eachIsolated, observeEach, type Result } from '../../pass/results.ts';
import type { Means, Stage, Take, View } from '../../pass/stage.ts';
import type { LiveApplication, LiveTable } from '../../ports/index.ts';
import type { RunMatcher, Selection } from '../../selection.ts';
import { sendInTurn } from '../follow/follow.ts';
import { takeSubmission } from '../follow/submit.ts';
import { heldByFault } from './fault.ts';
import { observeQueue, queuesOf } from './observe.ts';
import { planAttempt, type Start, startStep, withAttempt } from './plan-attempt.ts';
import { planNotes } from './plan-notes.ts';
import { planProspects } from './plan-prospects.ts';
import { attemptedIn, circumstancesOf, type Held } from './plan-readiness.ts';
import { planTurns } from './plan-rest.ts';
import { planStarts } from './plan-starts.ts';
import { withInputsThere } from './refusals.ts';
import { wokenTooSoon } from './woken.ts';

/**
 * Records and submits an attempt for each of these runs that may start, and notes what the others wait for. Resting
 * runs get their turns only with `turnsAmong`, in an operation that goes on to record how far those have got.
 */
export function startRuns(includes: RunMatcher, { turnsAmong }: { turnsAmong?: Selection } = {}): Stage {
  const tables = new Memo<LiveTable | undefined>();
  return async (view, take, earlier) => {
    const { catalog, ledger, ports } = view;
    const { clock, engine, repository } = ports;
    const records = recordsByName(ledger.records.jobs);
    const [now, applications] = [clock.now(), availabilityIn(earlier)];
    const circumstances = circumstancesOf(ledger.records, { catalog, commit: repository.commit, now, applications });
    const unsure = new Set(
      earlier.flatMap((result) => (result.kind === 'unsure' && 'name' in result.subject ? result.subject.name : [])),
    );
    const queues = queuesOf(catalog, records, includes).filter(({ job }) => !unsure.has(job.name));
    const cursors = ledger.records.deployment?.restingCursors ?? [];
    const rest =
      turnsAmong &&
      planTurns(
        catalog,
        turnsAmong,
        queues.flatMap(({ runs }) => runs),
        cursors,
        now,
      );
    const background = {
      circumstances,
      debts: new Debts(catalog, records, now),
      turns: rest?.turns ?? new Set<Run>(),
      tables,
    };
    const { seen, failures } = await observeEach(
      queues,
      ({ job }) => jobSubject(job),
      (queue) => observeQueue(view, background, queue).catch((error: unknown) => heldByFault(queue, error, now)),
    );

    const { starts, held, unread } = await withInputsThere(view, seen, (ready) =>
      planStarts(catalog, engine.maxConcurrentRuns, ready, openAttempts(ledger.records)),
    );
    const tooSoon = await wokenTooSoon(view, starts, now);
    const sure = starts.filter((start) => !tooSoon.has(start));
    const { results, left } = await sendInTurn(view, take, sure, (start) => {
      const application = applications.get(start.job.application);
      return startAttempt(view, take, start, application?.kind === 'ready' ? application.live : undefined);
    });
    const waits = [...seen.flatMap((queue) => queue.held), ...held];
    // What it used to wait for has come.
    const outOfTime = [...left, ...tooSoon].flatMap((start) =>
      start.run.waiting ? { ...start, ...waiting('it is queued', false) } : [],
    );
    return [
      ...failures,
      ...unread,
      ...seen.flatMap(({ refusals }) => refusals),
      ...results,
      ...(await noteWaits(take, [...waits, ...outOfTime], now)),
      ...planProspects(waits, attemptedIn(ledger.records)),
      ...(rest?.turns.size ? [{ kind: 'checked' as const, turns: { restingCursors: rest.cursors } }] : []),
    ];
  };
}

/** Nothing is submitted that is not recorded, with its whole request (P3). */
async function startAttempt(view: View, take: Take, start: Start, application?: LiveApplication): Promise<Result[]> {
  const ref = { jobId: start.record.id, runId: start.run.id };
  const recordAttempt = async ({ ledger, ports, uploader }: Means): Promise<void> => {
    const { clock, engine, repository } = ports;
    if (!application) throw new Error(`The application of ${start.job.name} is ready, and has not been seen.`);
    // A bucket's lifecycle rule may have expired what an earlier `apply` uploaded.
    await uploader.ensure(start.code.files);
    await ledger.updateJob(ref.jobId, (record) => {
      const id = newId(ports, record.latestAttemptId);
      const occasion = { id, commit: repository.commit, engine: engine.name, application, now: clock.now() };
      return withAttempt(record, ref.runId, planAttempt(view.catalog, start, occasion));
    });
  };
  await take({ steps: [startStep(start)], act: recordAttempt });
  const recorded = awaitedRun(lookUp(view.ledger, ref));
  return recorded ? takeSubmission(take, recorded, application) : [];
}

/** One write for each job, however many of its runs wait for something new. */
function noteWaits(take: Take, held: readonly Held[], now: Instant): Promise<Result[]> {
  const jobs = [...groupBy(held, ({ record }) => record)].map(([record, waits]) => planNotes(record, waits, now));
  return eachIsolated(jobs, itsJob, ({ record: { id }, notes, ...change }) => {
    const note = (run: Run): Run => (notes.has(run.id) ? { ...run, waiting: notes.get(run.id) } : run);
    const noted = (record: JobRecord): JobRecord => ({ ...record, runs: record.runs.map(note) });
    return take(notes.size === 0 ? change : { ...change, record: (ledger) => ledger.updateJob(id, noted) });
  });
}
