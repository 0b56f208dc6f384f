import { type TableName, tableRoot } from '@runyard/catalog';
import type { Step } from '../../events/steps.ts';
import { timeOfId } from '../../ids.ts';
import { openAttempts } from '../../jobs/open-attempt.ts';
import { inParallel } from '../../parallel.ts';
import type { Stage } from '../../pass/stage.ts';

/**
 * Names the attempts' folders below a table that the ledger knows nothing of, as after it was lost. They may hold rows
 * that were to be erased, and they may be another catalog's, so a person has to decide (P6).
 */
export function nameStrangers(table: TableName): Stage {
  return async ({ catalog, ledger, ports }, take) => {
    const root = tableRoot(catalog.environment, table);
    const ids = new Set(
      (await ports.store.list(root)).map(({ location }) => location.slice(root.length).split('/')[0] ?? ''),
    );
    for (const { versions } of await (await ledger.slicesOf(table)).whole())
      for (const each of versions) ids.delete(each.attemptId);
    const open = new Map(openAttempts(ledger.records).map(({ attempt }) => [attempt.id, attempt]));
    await inParallel(ledger.records.jobs.keys(), async (jobId) => {
      const hasOthers = [...ids].some((id) => !open.has(id) && timeOfId(id) !== undefined);
      for (const { id } of hasOthers ? await ledger.attempts(jobId) : []) ids.delete(id);
    });
    const steps = [...ids]
      .filter((id) => timeOfId(id) !== undefined)
      .map((attemptId): Step => {
        const job = open.get(attemptId)?.job;
        const reason =
          job === undefined
            ? 'the ledger has no record of it, so delete it by hand'
            : `it is an open attempt of ${job}`;
        return { kind: 'spare-data', table, attemptId, location: `${root}${attemptId}/`, reason };
      });
    return take({ steps });
  };
}
