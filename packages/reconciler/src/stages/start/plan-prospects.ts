import { groupBy } from '@runyard/core';
import { jobSubject } from '../../events/subjects.ts';
import type { Result } from '../../pass/results.ts';
import type { Held } from './plan-readiness.ts';

/**
 * The held runs that are worth waiting for. One whose input is still to come is so only if the run that makes it has an
 * attempt, or is itself one that this operation is going to start: `run` starts no producer.
 */
export function planProspects(held: readonly Held[], attempted: ReadonlySet<string>): Result[] {
  const moving = held.filter(({ stuck }) => !stuck);
  const byKey = new Map(moving.map((each) => [`${each.job.name} ${each.run.runTime}`, each]));
  const isComing = ({ behind }: Held): boolean => {
    if (!behind) return true;
    const key = `${behind.job} ${behind.runTime}`;
    const producer = byKey.get(key);
    return attempted.has(key) || (producer !== undefined && isComing(producer));
  };
  return [...groupBy(moving.filter(isComing), ({ record }) => record)].map(([record, runs]) => ({
    kind: 'coming',
    subject: jobSubject(record),
    runIds: runs.map(({ run }) => run.id),
  }));
}
