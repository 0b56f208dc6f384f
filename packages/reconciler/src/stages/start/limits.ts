import type { Catalog, Resources } from '@runyard/catalog';
import { formatBytes, MB } from '@runyard/core';
import { capacityOf } from '@runyard/emr';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Limit } from './admit.ts';

/** They lie in the job's record with their requests, and half of a document's limit is left for the rest. */
const MOST_OPEN_BYTES = 32 * MB;

/** The limits that an attempt of this run counts against, narrowest first. */
export function limitsOn(
  catalog: Catalog,
  engineRuns: number | undefined,
  { record, run }: { record: JobRecord; run: Run },
  { application: name, reserves, bytes = 0 }: { application: string; reserves: Resources; bytes?: number },
): Limit[] {
  const application =
    catalog.applications.get(name) ??
    [...catalog.applications.values()].find(({ renamedFrom }) => renamedFrom === name);
  const capacity = application ? capacityOf(application) : {};
  const backfill = record.backfills.find(({ id }) => id === run.backfillId);
  const its = `the application ${application?.name ?? name}'s`;
  const limits: [name: string, allows: number | undefined, takes: number][] = [
    [`the --max-running of the backfill ${backfill?.id ?? ''}`, backfill?.maxRunning, 1],
    [`the maxRunning of ${record.name}`, catalog.jobs.get(record.name)?.maxRunning, 1],
    [`the limit of ${formatBytes(MOST_OPEN_BYTES)} for the open attempts of ${record.name}`, MOST_OPEN_BYTES, bytes],
    [`${its} maxConcurrentRuns`, application?.settings.schedulerConfiguration?.maxConcurrentRuns, 1],
    [`${its} maximum vCPUs`, capacity.vcpu, reserves.vcpu],
    [`${its} maximum memory`, capacity.memoryGb, reserves.memoryGb],
    [`${its} maximum disk`, capacity.diskGb, reserves.diskGb],
    ["the environment's limits.vcpu", catalog.environment.limits.vcpu, reserves.vcpu],
    ['the number of job runs that this machine carries', engineRuns, 1],
  ];
  return limits.flatMap(([limit, allows, takes]) => (allows === undefined ? [] : [{ name: limit, allows, takes }]));
}
