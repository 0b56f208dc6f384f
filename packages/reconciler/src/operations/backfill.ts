import { jobNamed } from '@runyard/catalog';
import { newId } from '../ids.ts';
import { foresee } from '../pass/foresee.ts';
import type { Outcome } from '../pass/outcome.ts';
import type { Context } from '../pass/pass.ts';
import { repeatPasses, type WaitOptions } from '../pass/repeat.ts';
import { once, type Stage, takeJobChange } from '../pass/stage.ts';
import { type RunMatcher, selectionOf } from '../selection.ts';
import { syncApplicationsFor } from '../stages/applications/sync.ts';
import { appliedRecord } from '../stages/deploy/jobs.ts';
import { closeEnded, FOLLOW } from '../stages/follow/follow.ts';
import {
  type BackfillPart,
  type BackfillRange,
  partsOf,
  planBackfill,
  rangeOf,
} from '../stages/queue/backfill-parts.ts';
import { deliverOutboxes, queueRuns } from '../stages/queue/queue-runs.ts';
import { recoverJobs } from '../stages/recover/jobs.ts';
import { recoverTables } from '../stages/recover/tables.ts';
import { startRuns } from '../stages/start/start.ts';
import { gate } from './gate.ts';

export interface BackfillOptions extends BackfillRange, WaitOptions {
  /** The most attempts of each job that this backfill has open at once. */
  maxRunning?: number;
}

/** The run times that a backfill would make attempts for. */
export async function previewBackfill(context: Context, range: BackfillRange): Promise<BackfillPart[]> {
  const jobs = rangeOf(context.catalog, range, context.ports.clock.now());
  const selection = selectionOf([...jobs.keys()].map(({ name }) => name));
  const { view } = await foresee(context, gate('preview-runs', { always: [recoverTables({ selection })] }));
  return partsOf(view, jobs, range);
}

/** Records the backfill in the ledger, so that any later pass carries it on, and works through it. */
export async function backfill(
  context: Context,
  options: BackfillOptions,
): Promise<Outcome & { parts: BackfillPart[] }> {
  const { catalog, ports, actor } = context;
  const { from, to, maxRunning, wait = false } = options;
  const jobs = rangeOf(catalog, options, ports.clock.now());
  const selection = selectionOf([...jobs.keys()].map(({ name }) => name));
  const ids = new Set<string>();
  const isOurs: RunMatcher = ({ id }, { runTime }) => ids.has(id) && runTime >= from && runTime <= to;
  let parts: BackfillPart[] = [];

  const request: Stage = async (view, take, earlier) => {
    for (const { name } of jobs.keys()) ids.add(appliedRecord(view, earlier, name).id);
    const planned = await partsOf(view, jobs, options);
    // By its id a resumed backfill tells its own attempts from earlier ones, which a fast clock may have dated ahead.
    const latest = planned
      .map(({ job }) => appliedRecord(view, earlier, job).latestAttemptId ?? '')
      .sort()
      .at(-1);
    // Upstream first: after a crash in between, no consumer reruns on input that nobody is going to rebuild.
    for (const part of planned.filter(({ runTimes }) => runTimes.length > 0)) {
      const asked = { id: newId(ports, latest), from, to, requestedBy: actor, maxRunning };
      const record = appliedRecord(view, earlier, part.job);
      await takeJobChange(take, planBackfill(record, jobNamed(catalog, part.job), part, asked, ports.clock.now()));
    }
    parts = planned;
    return [];
  };
  const admitted = gate('run', {
    selection,
    always: [once(recoverTables({ selection }), request), ...FOLLOW],
    whileNewest(role) {
      // Scheduled work that a reconciler has queued is started too, and first. Otherwise the backfill would take its room.
      // A guest leaves it alone, since it has other code.
      const mayStart: RunMatcher = (record, run) =>
        isOurs(record, run) || (role !== 'guest' && run.origin !== 'backfill');
      const working = { selection: role === 'guest' ? selection : selectionOf(undefined), only: 'working' } as const;
      return [
        deliverOutboxes,
        queueRuns(selection, { due: false }),
        syncApplicationsFor(mayStart),
        recoverTables(working),
        recoverJobs(working),
        startRuns(mayStart),
        closeEnded,
      ];
    },
  });
  const outcome = await repeatPasses(context, admitted, { ...options, awaits: isOurs });
  const isStuck = wait && !outcome.timedOut && outcome.waiting.length > 0;
  return { ...outcome, ok: outcome.ok && !isStuck, parts };
}
