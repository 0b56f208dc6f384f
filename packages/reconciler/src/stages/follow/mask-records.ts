import { isDeepStrictEqual } from 'node:util';
import type { JobRecord } from '../../ledger/documents/index.ts';
import { alertsWithoutRows, jobWithoutRows } from '../../ledger/without-rows.ts';
import { inParallel } from '../../parallel.ts';
import type { Stage } from '../../pass/stage.ts';

/**
 * Takes out of the open records what may not be shown (P10). A write that fails ends the pass, since a later stage
 * would copy those words to the history or an alert.
 */
export const maskRecords: Stage = async ({ catalog, ledger }, take) => {
  const { samples } = catalog.environment;
  const masked = (record: JobRecord): JobRecord => jobWithoutRows(record, samples);
  const { jobs, alerts } = ledger.records;
  const revealing = [...jobs.values()].filter((record) => !isDeepStrictEqual(record, masked(record)));
  await inParallel(revealing, ({ id }) => take({ record: (writable) => writable.updateJob(id, masked) }));
  // The others are worded anew from their job's record.
  const safe = alerts && alertsWithoutRows(alerts, samples, ({ raisedAt, end }) => !raisedAt || end !== undefined);
  return !safe || isDeepStrictEqual(alerts, safe) ? [] : take({ record: (writable) => writable.saveAlerts(safe) });
};
