import type { ApplicationSettings, Environment, Prices, Resources } from '@runyard/catalog';

/** The Region whose list prices are built in. Others differ, which is one reason why every cost is an estimate. */
export const PRICE_REGION = 'us-east-1';
/** Each worker's standard disk is free up to this size. */
const FREE_DISK_GB = 20;
export const HOURS_A_MONTH = 730;

const LIST_PRICES = {
  X86_64: { vcpuHour: 0.052624, memoryGbHour: 0.0057785, storageGbHour: 0.000111 },
  ARM64: { vcpuHour: 0.042094, memoryGbHour: 0.004628, storageGbHour: 0.000111 },
} satisfies Record<string, Prices>;

/** The list prices for an architecture, under whatever prices the environment sets. */
export function pricesFor(
  environment: Pick<Environment, 'prices'>,
  architecture: ApplicationSettings['architecture'] = 'X86_64',
): Prices {
  return { ...LIST_PRICES[architecture], ...environment.prices };
}

/** US dollars for usage as the service bills it, that is, with the free disk already taken off. */
export function costOfUsage(
  usage: { vcpuHours: number; memoryGbHours: number; storageGbHours: number },
  prices: Prices,
): number {
  return (
    usage.vcpuHours * prices.vcpuHour +
    usage.memoryGbHours * prices.memoryGbHour +
    usage.storageGbHours * prices.storageGbHour
  );
}

/**
 * US dollars an hour for one worker. A shuffle-optimized disk is billed from its first GB; its rate is taken to be
 * the standard one.
 */
export function workerCostPerHour(worker: Resources & { shuffleOptimized?: boolean }, prices: Prices): number {
  const storageGbHours = worker.shuffleOptimized ? worker.diskGb : Math.max(0, worker.diskGb - FREE_DISK_GB);
  return costOfUsage({ vcpuHours: worker.vcpu, memoryGbHours: worker.memoryGb, storageGbHours }, prices);
}

/** `$0.05`, `$1,234`, or `<$0.01`. */
export function formatDollars(amount: number): string {
  if (amount > 0 && amount < 0.005) return '<$0.01';
  return `$${amount < 100 ? amount.toFixed(2) : amount.toFixed(0).replace(/\B(?=(\d{3})+$)/g, ',')}`;
}
