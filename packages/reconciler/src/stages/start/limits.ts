import type { Catalog, Resources } from '@runyard/catalog';
import { capacityOf } from '@runyard/emr';
import type { JobRecord, Run } from '../../ledger/documents/index.ts';
import type { Limit } from './admit.ts';

/** The limits that an attempt of this run counts against, narrowest first. */
export function limitsOn(
  catalog: Catalog,
  engineRuns: number | undefined,
  { record, run }: { record: JobRecord; run: Run },
  { application: name, reserves }: { application: string; reserves: Resources },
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
    [`${its} maxConcurrentRuns`, application?.settings.schedulerConfiguration?.maxConcurrentRuns, 1],
    [`${its} maximum vCPUs`, capacity.vcpu, reserves.vcpu],
    [`${its} maximum memory`, capacity.memoryGb, reserves.memoryGb],
    [`${its} maximum disk`, capacity.diskGb, reserves.diskGb],
    ["the environment's limits.vcpu", catalog.environment.limits.vcpu, reserves.vcpu],
    ['the number of job runs that this machine carries', engineRuns, 1],
  ];
  return limits.flatMap(([limit, allows, takes]) => (allows === undefined ? [] : [{ name: limit, allows, takes }]));
}
