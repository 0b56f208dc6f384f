import type { Job } from '@runyard/catalog';
import { jobSubject } from '../../events/subjects.ts';
import { Debts } from '../../inputs/owed.ts';
import { observeInputs } from '../../inputs/resolve.ts';
import { recordsByName } from '../../ledger/reader.ts';
import { availabilityOf, type Failure, isolated, observeEach, type Result } from '../../pass/results.ts';
import type { View } from '../../pass/stage.ts';
import type { RunMatcher } from '../../selection.ts';
import { sourcesFor } from '../../tables/claim.ts';
import { kindOf } from '../../tables/kinds.ts';
import type { Start } from './plan-attempt.ts';
import { type Circumstances, type Held, obstacleTo, planReadiness } from './plan-readiness.ts';

export interface QueueSight {
  ready: Start[];
  held: Held[];
}

/** Looks at what the queued runs need: their code, their inputs and their tables. It gives one sight for each job. */
export async function observeQueues(
  view: View,
  earlier: readonly Result[],
  includes: RunMatcher,
): Promise<{ seen: QueueSight[]; failures: Failure[] }> {
  const { catalog, ledger, ports } = view;
  const records = recordsByName(ledger.records.jobs);
  const queues = [...catalog.jobs.values()].flatMap((job) => {
    const record = records.get(job.name);
    const runs = record?.runs.filter((run) => !run.attempt && includes(record, run)) ?? [];
    runs.sort((a, b) => a.runTime.localeCompare(b.runTime));
    return record && runs.length > 0 ? [{ job, queue: runs.map((run) => ({ job, record, run })) }] : [];
  });
  const letters = [...records.values()].flatMap(({ outbox }) => outbox);
  const circumstances: Circumstances = {
    catalog,
    commit: ports.repository.commit,
    now: ports.clock.now(),
    undelivered: new Set(letters.map(({ to, attemptId }) => `${to} ${attemptId}`)),
    availabilityOf: (application) => availabilityOf(earlier, application),
  };
  const sources = { ledger, store: ports.store, debts: new Debts(catalog, records, circumstances.now) };

  const refusals: Failure[] = [];
  const { seen, failures } = await observeEach(
    queues,
    ({ job }) => jobSubject(job),
    async ({ job, queue }) => {
      const code = await ports.repository.codeOf(job);
      const hindered: Held[] = [];
      const free = queue.filter((queued) => {
        const obstacle = obstacleTo(queued, code, circumstances);
        if (obstacle) hindered.push({ ...queued, ...obstacle });
        return !obstacle;
      });
      const inputs = await observeInputs(
        catalog,
        job,
        free.map(({ run }) => run.runTime),
        sources,
      );
      const { ready, held } = planReadiness(free, code, inputs, circumstances);
      const refused = ready.length > 0 ? await isolated(jobSubject(job), () => requireWritable(view, job)) : [];
      refusals.push(...refused);
      return [{ ready: refused.length > 0 ? [] : ready, held: [...hindered, ...held] }];
    },
  );
  return { seen, failures: [...failures, ...refusals] };
}

/** Before a job run is paid for. The run times stay queued until someone mends it. */
async function requireWritable(view: View, { outputs }: Job): Promise<never[]> {
  for (const output of outputs.filter(({ table }) => !view.ledger.table(table)?.schema)) {
    const live = await view.ports.tables.getTable(output.table);
    const refusal = kindOf(output).refusalOf(live, sourcesFor(view, output.table).claim);
    if (refusal) throw refusal;
  }
  return [];
}
