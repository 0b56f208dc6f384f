import type { Catalog, Job } from '@runyard/catalog';
import { jobSubject } from '../../events/subjects.ts';
import type { Debts } from '../../inputs/owed.ts';
import { observeInputs } from '../../inputs/resolve.ts';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Memo } from '../../parallel.ts';
import { type Failure, isolated } from '../../pass/results.ts';
import type { View } from '../../pass/stage.ts';
import type { RunMatcher } from '../../selection.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { kindOf } from '../../tables/kinds.ts';
import type { Queued, Start } from './plan-attempt.ts';
import { type Circumstances, type Held, obstacleTo, planReadiness } from './plan-readiness.ts';
import { signsFor, wake } from './rest.ts';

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
  /** The unpublished tables that this invocation has found to be ours. */
  writable: Memo<void>;
}

export interface QueueSight {
  ready: Start[];
  held: Held[];
  refusals: Failure[];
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
  { circumstances, debts, turns, writable }: Background,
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
  const { ready, held } = planReadiness(free, code, inputs, circumstances);
  const refusals = ready.length > 0 ? await isolated(jobSubject(job), () => requireWritable(view, writable, job)) : [];
  const looked = [...held, ...stillStuck].map((each) => (each.stuck ? { ...each, seen: signs(each.input) } : each));
  return { ready: refusals.length > 0 ? [] : ready, held: [...hindered, ...looked], refusals };
}

/** Before a job run is paid for. The run times stay queued until someone mends it. */
async function requireWritable(view: View, writable: Memo<void>, { outputs }: Job): Promise<never[]> {
  for (const output of outputs.filter(({ table }) => !view.ledger.table(table)?.schema)) {
    await writable.get(output.table, async () => {
      const live = await view.ports.tables.getTable(output.table);
      const refusal = kindOf(output).refusalOf(live, sourcesFor(view, output.table).claim);
      if (refusal) throw refusal;
    });
  }
  return [];
}
