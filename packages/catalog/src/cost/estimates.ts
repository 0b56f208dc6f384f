import type { Application } from '../model/application.ts';
import type { Catalog, Environment } from '../model/catalog.ts';
import type { Job } from '../model/job.ts';
import { applicationOf, executorsThatFit, limitsFor, warmPoolOf } from '../sizing/capacity.ts';
import { sizingOf } from '../sizing/sizing.ts';
import { pricesFor, workerCostPerHour } from './prices.ts';

/** US dollars an hour for an application's pre-initialized workers, while it is started and runs nothing. */
export function idleCostPerHour(environment: Environment, application: Application): number {
  const prices = pricesFor(environment, application.settings.architecture);
  return warmPoolOf(application).reduce((sum, pool) => sum + pool.count * workerCostPerHour(pool, prices), 0);
}

/** US dollars an hour for one run with all the executors that its cap and the limits allow. `undefined` if none does. */
export function ceilingPerHour(catalog: Catalog, job: Job): number | undefined {
  const application = applicationOf(catalog, job);
  const limits = limitsFor(catalog, application);
  const { driver, executor, maxExecutors = Infinity } = sizingOf(catalog, job);
  const executors = Math.max(0, Math.min(maxExecutors, executorsThatFit(driver, executor, limits)));
  if (executors === Infinity) return undefined;
  const prices = pricesFor(catalog.environment, application.settings.architecture);
  return workerCostPerHour(driver, prices) + executors * workerCostPerHour(executor, prices);
}
