import type { Environment } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import { costOfUsage, pricesFor } from '@runyard/emr';
import { type ClosedAttempt, timeOfId } from '@runyard/reconciler';
import pMap from 'p-map';
import { READS_AT_ONCE, type LedgerSnapshot } from '../ledger-snapshot.ts';
import { closedEntriesOf, type AnyAttempt } from '../subjects/attempt.ts';
import { allJobs, type JobSubject } from '../subjects/job.ts';

/** Always an estimate: billed usage at list prices, or at the environment's `prices`. It leaves out idle warm workers. */
export interface CostReport {
  environment: string;
  from: Instant;
  through: Instant;
  total: Cost;
  /** Each list has the dearest first. */
  jobs: NamedCost[];
  applications: NamedCost[];
  /** Jobs with no owner come under an empty name. */
  owners: NamedCost[];
}

export interface Cost {
  estimatedDollars: number;
  /** The part that went on attempts that published nothing. */
  unpublishedDollars: number;
  attempts: number;
  /** Those whose job run reported no usage. They count as nothing. */
  attemptsWithoutUsage: number;
}

export interface NamedCost extends Cost {
  name: string;
}

/** For the job run and the one that checked its output. `undefined` if the engine reported no usage. */
export function costOfAttempt(environment: Environment, attempt: AnyAttempt): number | undefined {
  const usages = [attempt.main.usage, attempt.inspection?.usage].filter((usage) => usage !== undefined);
  const prices = pricesFor(environment, attempt.architecture);
  return usages.length === 0 ? undefined : usages.reduce((sum, usage) => sum + costOfUsage(usage, prices), 0);
}

/** Sums the attempts that began at `from` or later and have ended, whatever their run times. Removed jobs count too. */
export async function costOf(
  snapshot: LedgerSnapshot,
  { from, jobs }: { from: Instant; jobs?: ReadonlySet<string> },
): Promise<CostReport> {
  const { environment } = snapshot.catalog;
  const total = noCost();
  const sums = {
    jobs: new Map<string, Cost>(),
    applications: new Map<string, Cost>(),
    owners: new Map<string, Cost>(),
  };
  const add = ({ name, job }: JobSubject, attempt: ClosedAttempt): void => {
    const dollars = costOfAttempt(environment, attempt);
    const groups = [
      [sums.jobs, name],
      [sums.applications, attempt.application],
      [sums.owners, job?.owner ?? ''],
    ] as const;
    for (const [group, key] of groups) if (!group.has(key)) group.set(key, noCost());
    for (const cost of [total, ...groups.flatMap(([group, key]) => group.get(key) ?? [])]) {
      cost.attempts++;
      cost.estimatedDollars += dollars ?? 0;
      if (attempt.ending.outcome !== 'published') cost.unpublishedDollars += dollars ?? 0;
      if (dollars === undefined && attempt.main.jobRunId !== undefined) cost.attemptsWithoutUsage++;
    }
  };

  const subjects = allJobs(snapshot).filter(
    ({ name, record }) => (jobs?.has(name) ?? true) && (record?.last?.endedAt ?? '') >= from,
  );
  const recent = await pMap(
    subjects,
    async (subject) => {
      const entries = await closedEntriesOf(snapshot, subject);
      return entries.filter(({ id }) => (timeOfId(id) ?? '') >= from).map((entry) => ({ subject, entry }));
    },
    { concurrency: READS_AT_ONCE },
  );
  await pMap(
    recent.flat(),
    async ({ subject, entry }) => {
      add(subject, await snapshot.ledger.attempt(entry));
    },
    { concurrency: READS_AT_ONCE },
  );
  return {
    environment: environment.name,
    from,
    through: snapshot.now,
    total,
    jobs: dearestFirst(sums.jobs),
    applications: dearestFirst(sums.applications),
    owners: dearestFirst(sums.owners),
  };
}

function noCost(): Cost {
  return { estimatedDollars: 0, unpublishedDollars: 0, attempts: 0, attemptsWithoutUsage: 0 };
}

function dearestFirst(costs: Map<string, Cost>): NamedCost[] {
  return [...costs]
    .map(([name, cost]) => ({ name, ...cost }))
    .sort((a, b) => b.estimatedDollars - a.estimatedDollars || (a.name < b.name ? -1 : 1));
}
