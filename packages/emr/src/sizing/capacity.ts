import type { Application, Catalog, Resources } from '@runyard/catalog';
import { STANDARD_DISK_GB } from './workers.ts';

export const RESOURCES = ['vcpu', 'memoryGb', 'diskGb'] as const;

/** The declared `maximumCapacity`. */
export function capacityOf({ settings: { maximumCapacity } }: Application): Partial<Resources> {
  if (!maximumCapacity) return {};
  const { cpu, memory, disk } = maximumCapacity;
  return { vcpu: amountOf(cpu), memoryGb: amountOf(memory), ...(disk !== undefined && { diskGb: amountOf(disk) }) };
}

/** The most that one job run can have: its application's capacity, within the account's quota. */
export function limitsFor(catalog: Catalog, application: Application): Partial<Resources> {
  const capacity = capacityOf(application);
  const quota = catalog.environment.limits.vcpu;
  return quota === undefined ? capacity : { ...capacity, vcpu: Math.min(quota, capacity.vcpu ?? Infinity) };
}

/** How many executors the limits leave room for beside the driver. `Infinity` without limits. */
export function executorsThatFit(driver: Resources, executor: Resources, limits: Partial<Resources>): number {
  return Math.min(...RESOURCES.map((each) => Math.floor(((limits[each] ?? Infinity) - driver[each]) / executor[each])));
}

/** The pre-initialized workers, by type. */
export function warmPoolOf({ settings }: Application): (Resources & { count: number; shuffleOptimized: boolean })[] {
  return Object.values(settings.initialCapacity ?? {}).map(({ workerCount, workerConfiguration: worker }) => ({
    count: workerCount,
    vcpu: amountOf(worker?.cpu ?? '4'),
    memoryGb: amountOf(worker?.memory ?? '16'),
    diskGb: worker?.disk === undefined ? STANDARD_DISK_GB.min : amountOf(worker.disk),
    shuffleOptimized: /shuffle/i.test(worker?.diskType ?? ''),
  }));
}

/** The number in `4 vCPU`, `16gb` or `16`. */
export function amountOf(text: string): number {
  return Number.parseInt(text, 10);
}
