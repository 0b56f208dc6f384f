import type { Application, Job, JobContext, ReportOptions, Resources } from '@runyard/catalog';
import { executorsThatFit, RESOURCES, resourcesOf, type Sizing, sizingOf, SPARK_KEY, workerKey } from '@runyard/emr';
import { nearestOrigin } from '../properties.ts';

export const ROLES = ['driver', 'executor'] as const;
export const CORES_IN_WORDS = '1, 2, 4, 8, 16 or 32';
const UNIT = { vcpu: 'vCPUs', memoryGb: 'GB of memory', diskGb: 'GB of disk' } as const;

const sizings = new WeakMap<Job, Sizing>();
const sizingsByApplication = new WeakMap<Application, Map<string, Sizing>>();

/** A Spark job's workers, worked out once for all rules. Without its application they cannot be known. */
export function workersOf(job: Job, { application, catalog }: JobContext): Sizing | undefined {
  if (!application || job.program.kind !== 'spark') return undefined;
  let sizing = sizings.get(job);
  if (!sizing) {
    // Most jobs of an application are sized alike, and working it out is the dearest thing that a rule does.
    const { driver, executor, size, storage, conf } = job.program;
    const key = JSON.stringify([driver, executor, size, storage, conf, job.configurationOverrides]);
    const alike = sizingsByApplication.get(application) ?? new Map<string, Sizing>();
    sizing = alike.get(key) ?? sizingOf(catalog, job);
    sizingsByApplication.set(application, alike.set(key, sizing));
    sizings.set(job, sizing);
  }
  return sizing;
}

export interface Excess {
  resource: keyof Resources;
  /** Such as `20 vCPUs`. */
  needed: string;
  allowed: number;
}

/** The first resource of which more is needed than allowed. */
export function excessOf(needed: Resources, limits: Partial<Resources>): Excess | undefined {
  const resource = RESOURCES.find((each) => needed[each] > (limits[each] ?? Infinity));
  return resource && { resource, needed: `${needed[resource]} ${UNIT[resource]}`, allowed: limits[resource] ?? 0 };
}

/**
 * Reports a job that cannot run within a limit, or that asks for more at its start or at `most` executors. `limit`
 * names the limit as the user wrote it.
 */
export function checkAgainst(
  job: Job,
  context: JobContext,
  { limits, limit, most }: { limits: Partial<Resources>; limit: string; most?: number },
): void {
  const sizing = workersOf(job, context);
  // A worker that does not exist is reported already, and its size says nothing.
  if (!sizing?.driver.fits || !sizing.executor.fits) return;
  const least = Math.max(1, sizing.minExecutors);
  const count = [least, sizing.initialExecutors, most ?? 0].find((each) => excessOf(resourcesOf(sizing, each), limits));
  const excess = count === undefined ? undefined : excessOf(resourcesOf(sizing, count), limits);
  if (!excess || ['driver', 'executor', 'conf', 'size'].some((field) => context.isDamaged(['spark', field]))) return;

  const room = executorsThatFit(sizing.driver, sizing.executor, limits);
  const countKey = !sizing.dynamic
    ? SPARK_KEY.instances
    : count === least
      ? SPARK_KEY.minExecutors
      : SPARK_KEY.maxExecutors;
  const fix = room < 1 ? 'Use smaller workers' : `Set ${countKey} to ${room}`;
  const workers = `the driver and ${count === 1 ? 'one executor' : `${count} executors`}`;
  const message = `${workers} take ${excess.needed}, and ${limit} allows ${excess.allowed}. ${fix}, or raise the limit.`;
  const options: ReportOptions = count === least ? {} : { severity: 'warning' };

  const field = ({ vcpu: 'cores', memoryGb: 'memory', diskGb: 'disk' } as const)[excess.resource];
  const sizeKeys = [workerKey('executor', field), workerKey('driver', field)];
  const countKeys = [countKey, SPARK_KEY.initialExecutors, SPARK_KEY.instances];
  const origin = nearestOrigin(job, context, room < 1 ? sizeKeys : [...countKeys, ...sizeKeys]);
  if (origin) origin.report(message, options);
  else context.report(['application'], message, options);
}
