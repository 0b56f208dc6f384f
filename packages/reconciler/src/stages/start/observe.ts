import type { Catalog, Job } from '@runyard/catalog';
import { jobSubject } from '../../events/subjects.ts';
import type { Debts } from '../../inputs/owed.ts';
import { observeInputs } from '../../inputs/resolve.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Memo } from '../../parallel.ts';
import type { Failure } from '../../pass/results.ts';
import type { View } from '../../pass/stage.ts';
import type { LiveTable } from '../../ports/index.ts';
import type { RunMatcher } from '../../selection.ts';
import type { Queued, Start } from './plan-attempt.ts';
import { type Circumstances, type Held, obstacleTo, planReadiness } from './plan-readiness.ts';
import { refusedByTables } from './refusals.ts';
import { type Signs, signsFor, stillLost, wake } from './rest.ts';

/** One job's queued runs, oldest first. */
export interface Queue {
  job: Job;
  runs: Queued[];
}

/** What the queues of one pass are held against. */
export interface Background {
  circumstances: Circumstances;
  debts: Debts;
  /** The resting runs that get a look although nothing is known to have changed. */
  turns: ReadonlySet<Run>;
  /** The tables as this invocation has seen them, by name and last move. */
  tables: Memo<LiveTable | undefined>;
}

export interface QueueSight {
  ready: Start[];
  held: Held[];
  refusals: Failure[];
  signs?: Signs;
}

export function queuesOf({ jobs }: Catalog, records: ReadonlyMap<string, JobRecord>, includes: RunMatcher): Queue[] {
  return [...jobs.values()].flatMap((job) => {
    const record = records.get(job.name);
    const runs = record?.runs.filter((run) => !run.attempt && includes(record, run)) ?? [];
    runs.sort((a, b) => a.runTime.localeCompare(b.runTime));
    return record && runs.length > 0 ? [{ job, runs: runs.map((run) => ({ job, record, run })) }] : [];
  });
}

/** Looks at what the runs need: their code, their inputs and their tables. */
export async function observeQueue(
  view: View,
  { circumstances, debts, turns, tables }: Background,
  { job, runs }: Queue,
): Promise<QueueSight> {
  const { catalog, ledger, ports } = view;
  const code = await ports.repository.codeOf(job);
  const sources = { ledger, store: ports.store, debts };
  const signs = signsFor(circumstances, job, code, sources);
  const { awake, stillStuck } = await wake(runs, { code, signs, turns }, circumstances, sources);
  const obstacles = awake.map((queued) => ({ queued, obstacle: obstacleTo(queued, code, circumstances) }));
  const hindered = obstacles.flatMap(({ queued, obstacle }) => (obstacle ? { ...queued, ...obstacle } : []));
  const free = obstacles.flatMap(({ queued, obstacle }) => (obstacle ? [] : queued));
  const runTimes = free.map(({ run }) => run.runTime);
  const inputs = await observeInputs(catalog, job, runTimes, sources);
  const { ready: pinned, held } = planReadiness(free, code, inputs, circumstances);
  const lost = stillLost(pinned, turns, circumstances.now);
  const isLost = new Set(lost.map(({ run }) => run));
  const ready = pinned.filter(({ run }) => !isLost.has(run));
  const refused = await refusedByTables(view, tables, ready);
  const refusals = refused.map(({ error }): Failure => ({ kind: 'failed', subject: jobSubject(job), error }));
  const looked = [...held, ...stillStuck, ...lost, ...refused].map((each) =>
    each.stuck ? { ...each, seen: signs(each.input) } : each,
  );
  const isRefused = ({ run }: Start): boolean => refused.some((each) => each.run === run);
  return {
    ready: ready.filter((start) => !isRefused(start)),
    held: [...hindered, ...looked],
    refusals: refusals.slice(0, 1),
    signs,
  };
}
