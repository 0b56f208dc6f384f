import { isDeepStrictEqual } from 'node:util';
import { type Job, MARK, type TableName } from '@runyard/catalog';
import { instantAt } from '@runyard/core';
import type { Step } from '../../events/steps.ts';
import { newId } from '../../ids.ts';
import { Debts, triggeringInput } from '../../inputs/owed.ts';
import { observeInputs, resolveInputs } from '../../inputs/resolve.ts';
import type { JobChange } from '../../jobs/job-change.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { ownerOf, ownershipOf } from '../../ownership.ts';
import { inParallel } from '../../parallel.ts';
import type { Result } from '../../pass/results.ts';
import { type Take, takeJobChange, type View, warnings } from '../../pass/stage.ts';
import { isFinal, type LiveApplication } from '../../ports/index.ts';
import { barring } from '../../tables/moves.ts';
import type { Stranger } from './job-runs.ts';
import { type FoundRun, planAdoption } from './plan-adoption.ts';
import { planJobRecovery, type Shelf } from './plan-job.ts';

/** Looks at one job's tables and at its job runs that the ledger has missed, and brings its record up to them. */
export async function recoverJob(
  view: View,
  take: Take,
  job: Job,
  record: JobRecord,
  strangers: readonly Stranger[],
  application: LiveApplication | undefined,
): Promise<Result[]> {
  const { catalog, ledger, ports } = view;
  const owner = ownerOf(catalog, ledger.records.deployment);
  // Where there are outputs, their marks say what came of a job run that has ended.
  const telling = strangers.filter(
    ({ state }) => !isFinal(state) || (state === 'SUCCESS' && job.outputs.length === 0 && job.mode === 'batch'),
  );
  const found = await inParallel(telling, async (stranger): Promise<FoundRun[]> => {
    const run = await ports.engine.getRun(stranger);
    const { request } = run ?? {};
    const runTime = Date.parse(request?.tags[MARK.runTime] ?? '');
    if (!run || !request || ownershipOf(request.tags, owner) !== 'ours' || Number.isNaN(runTime)) return [];
    if (await ledger.findAttempt(record.id, instantAt(runTime), stranger.attemptId)) return [];
    return [
      {
        ...run,
        request,
        attemptId: stranger.attemptId,
        runTime: instantAt(runTime),
        commit: request.tags[MARK.commit] ?? '',
      },
    ];
  });
  const runs = found.flat();

  const read = async (table: TableName): Promise<Shelf> => ({
    record: ledger.table(table),
    slices: await (await ledger.slicesOf(table)).whole(),
  });
  const trigger = triggeringInput(job)?.table;
  const isBehind =
    runs.length > 0 ||
    strangers.some(({ attemptId }) => attemptId > (record.latestAttemptId ?? '')) ||
    [...job.outputs.map(({ table }) => table), trigger].some(
      (table) => table && ledger.table(table)?.recovered?.isJobBehind,
    );
  // A listing can show a job run as going that the history knows to have ended.
  if (!isBehind) return [];
  const evidence = {
    tables: await inParallel(job.outputs, ({ table }) => read(table)),
    trigger: trigger === undefined ? undefined : await read(trigger),
    succeeded: runs.filter(({ state }) => state === 'SUCCESS' && job.outputs.length === 0),
    attemptIds: strangers.map(({ attemptId }) => attemptId),
  };
  const { notes, ...planned } = planJobRecovery(record, job, evidence, { id: newId(ports), now: ports.clock.now() });
  // A retry began only once the attempt before it had ended, whatever state that shows now (P3).
  const isRetried = ({ runTime, attemptId }: FoundRun): boolean =>
    job.mode === 'batch' && runs.some((other) => other.runTime === runTime && other.attemptId > attemptId);
  const going = runs.filter((run) => !isFinal(run.state) && !isRetried(run));
  for (const shelf of going.length > 0 ? evidence.tables : []) await barFrom(take, shelf, going);
  let change: JobChange = planned;
  for (const run of going) {
    const inputs = await observeInputs(catalog, job, [run.runTime], {
      ledger,
      store: ports.store,
      debts: new Debts(catalog, new Map(), run.runTime),
    });
    const pinned = resolveInputs(inputs, run.runTime);
    const known = {
      job,
      code: await ports.repository.codeOf(job),
      pins: pinned.kind === 'pinned' ? pinned.pins : undefined,
    };
    change = planAdoption(catalog, change, known, run, {
      engine: ports.engine.name,
      application,
      now: ports.clock.now(),
    });
  }
  if (isDeepStrictEqual(change.record, record)) return [];
  const step: Step = { kind: 'recover-job', job: job.name, reason: 'its tables or job runs are ahead of the ledger' };
  await takeJobChange(take, { ...change, steps: [step, ...change.steps] });
  return take({ news: warnings(notes) });
}

/** A drop or a rollback that was made while the ledger knew nothing of these job runs has not barred them. */
async function barFrom(take: Take, { record, slices }: Shelf, runs: readonly FoundRun[]): Promise<void> {
  const ids = runs.map(({ attemptId }) => attemptId);
  const changes = slices
    .map((before) => ({ before, after: barring(before, ids) }))
    .filter(({ before, after }) => !isDeepStrictEqual(before, after));
  if (record && changes.length > 0) await take({ record: (ledger) => ledger.saveSlices(record, changes) });
}
