import { isPinned, type Job, type TableName } from '@runyard/catalog';
import { addMs, type Instant, MINUTE_MS } from '@runyard/core';
import { jobSubject, tableSubject } from '../../events/subjects.ts';
import { triggeringInput } from '../../inputs/owed.ts';
import { dueRunTimes } from '../../jobs/spans.ts';
import { restingAt } from '../../jobs/waiting.ts';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { recordsByName } from '../../ledger/reader.ts';
import { eachIsolated, type Result } from '../../pass/results.ts';
import type { Stage, View } from '../../pass/stage.ts';
import type { Selection } from '../../selection.ts';
import { catchUp } from '../moves/catch-up.ts';

/** How long a look at the marks serves, while passes follow one another. */
export const LOOK_LASTS_MS = 5 * MINUTE_MS;

/** Which jobs' marks are looked at: all that are selected, or only those that may start a run. */
export interface Reach {
  selection: Selection;
  only?: 'working';
}

/** Before anything is queued or pinned, the ledger learns what only the marks of those jobs' tables know (P9). */
export function recoverTables(reach: Reach, options: Parameters<typeof catchUp>[3] = {}): Stage {
  const lookedAt = new Map<TableName, Instant>();
  return async (view, take) => {
    const now = view.ports.clock.now();
    const tablesOf = ({ outputs, inputs }: Job): TableName[] =>
      [...outputs, ...inputs.filter(isPinned)].map(({ table }) => table);
    const isDue = (name: TableName): boolean => (lookedAt.get(name) ?? '') <= addMs(now, -LOOK_LASTS_MS);
    const [jobs, tried, results] = [new Set<Job>(), new Set<TableName>(), [] as Result[]];
    let next = jobsIn(view, reach).map(({ job }) => job);
    do {
      for (const job of next) jobs.add(job);
      const names = [...new Set(next.flatMap(tablesOf))].filter((name) => isDue(name) && !tried.has(name));
      for (const name of names) tried.add(name);
      const own = await eachIsolated(
        names,
        (name) => tableSubject({ name }),
        async (name) => {
          const { results: found } = await catchUp(view, take, name, options);
          lookedAt.set(name, now);
          return found;
        },
      );
      results.push(...own);
      next = triggeredByRecovery(view, reach).filter((job) => !jobs.has(job));
    } while (next.length > 0);
    const unsure = [...jobs].filter((job) => tablesOf(job).some(isDue));
    return [...results, ...unsure.map((job): Result => ({ kind: 'unsure', subject: jobSubject(job) }))];
  };
}

/** A recovered table may queue these in this very pass, though they had no work before it. */
function triggeredByRecovery({ catalog, ledger }: View, { selection }: Reach): Job[] {
  return [...catalog.jobs.values()].filter((job) => {
    const table = triggeringInput(job)?.table;
    return table !== undefined && selection.has(job.name) && ledger.records.tables.get(table)?.recovered?.isJobBehind;
  });
}

/** In the catalog's order. */
export function jobsIn(
  { catalog, ledger, ports }: View,
  { selection, only }: Reach,
): { job: Job; record?: JobRecord }[] {
  const now = ports.clock.now();
  const [records, isResting] = [recordsByName(ledger.records.jobs), restingAt(now)];
  // A new ledger has yet to learn whether a suspended stream has a job run to stop.
  const unseen = new Set(
    [...ledger.records.applications.values()].flatMap(({ name, runsSeenAt }) => (runsSeenAt === undefined ? name : [])),
  );
  const isWorking = (job: Job, { runs, spans, backfills }: JobRecord): boolean =>
    runs.some((run) => !run.attempt && !isResting(run)) ||
    backfills.length > 0 ||
    (job.mode === 'streaming' && runs.length === 0 && unseen.has(job.application)) ||
    (!job.suspend && (job.mode === 'streaming' ? runs.length === 0 : dueRunTimes(spans, now, 1).length > 0));
  return [...catalog.jobs.values()]
    .filter(({ name }) => selection.has(name))
    .map((job) => ({ job, record: records.get(job.name) }))
    .filter(({ job, record }) => only === undefined || (record && isWorking(job, record)));
}
