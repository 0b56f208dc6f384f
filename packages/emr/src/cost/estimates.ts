import {
  type Application,
  applicationOf,
  type Catalog,
  type Environment,
  type Job,
  type Resources,
} from '@runyard/catalog';
import { capacityOf, executorsThatFit, limitsFor, RESOURCES, warmPoolOf } from '../sizing/capacity.ts';
import { resourcesOf, sizingOf } from '../sizing/sizing.ts';
import { HOURS_A_MONTH, PRICE_REGION, pricesFor, workerCostPerHour } from './prices.ts';

export const COST_ASSUMPTIONS =
  `Costs are estimates for AWS, at ${PRICE_REGION} list prices unless an environment sets "prices". ` +
  "The ceiling is one run of every job at once, each at its executor cap, within the applications' and the account's " +
  `limits. The idle cost is for warm workers that stay up for all ${HOURS_A_MONTH} hours of a month.`;

/** US dollars. */
export type Ceiling = number | 'unbounded';

export interface CostEstimate {
  ceilingPerHour: Ceiling;
  idlePerMonth: number;
}

/** Workers, and what an hour of them costs. */
type Load = Resources & { dollars: number };

const NO_LOAD: Load = { vcpu: 0, memoryGb: 0, diskGb: 0, dollars: 0 };

/** An environment's cost under `COST_ASSUMPTIONS`. Without a catalog there is none. */
export function estimateCost(catalog: Catalog | undefined): CostEstimate {
  if (!catalog) return { ceilingPerHour: 0, idlePerMonth: 0 };
  const { environment, applications, jobs } = catalog;
  const loads = new Map<string, Load>();
  let dearest = 0;
  for (const job of jobs.values()) {
    const peak = peakOf(catalog, job);
    loads.set(job.application, sum(loads.get(job.application) ?? NO_LOAD, peak));
    dearest = Math.max(dearest, peak.dollars);
  }

  let total = NO_LOAD;
  let idlePerHour = 0;
  for (const application of applications.values()) {
    total = sum(total, within(capacityOf(application), loads.get(application.name) ?? NO_LOAD));
    idlePerHour += idleCostPerHour(environment, application);
  }
  // A share of a mix of jobs can cost less than its dearest job alone.
  const dollars = Math.max(dearest, within(environment.limits, total).dollars);
  return { ceilingPerHour: ceilingOf(dollars), idlePerMonth: inCents(idlePerHour * HOURS_A_MONTH) };
}

/** For one run, with all the executors that its cap and the limits allow. */
export function ceilingPerHour(catalog: Catalog, job: Job): Ceiling {
  return ceilingOf(peakOf(catalog, job).dollars);
}

/** US dollars an hour for an application's pre-initialized workers, while it is started and runs nothing. */
export function idleCostPerHour(environment: Environment, application: Application): number {
  const prices = pricesFor(environment, application.settings.architecture);
  return warmPoolOf(application).reduce((total, pool) => total + pool.count * workerCostPerHour(pool, prices), 0);
}

/** Infinite for a job that nothing bounds. */
function peakOf(catalog: Catalog, job: Job): Load {
  const application = applicationOf(catalog, job);
  const sizing = sizingOf(catalog, job);
  const { driver, executor, maxExecutors = Infinity } = sizing;
  const executors = Math.max(
    0,
    Math.min(maxExecutors, executorsThatFit(driver, executor, limitsFor(catalog, application))),
  );
  const prices = pricesFor(catalog.environment, application.settings.architecture);
  const dollars = workerCostPerHour(driver, prices) + executors * workerCostPerHour(executor, prices);
  return { ...resourcesOf(sizing, executors), dollars };
}

function sum(a: Load, b: Load): Load {
  return {
    vcpu: a.vcpu + b.vcpu,
    memoryGb: a.memoryGb + b.memoryGb,
    diskGb: a.diskGb + b.diskGb,
    dollars: a.dollars + b.dollars,
  };
}

/** The share of a load that the tightest limit lets run. A limit has bounded each job's load already. */
function within(limits: Partial<Resources>, load: Load): Load {
  const share = Math.min(1, ...RESOURCES.map((each) => (limits[each] === undefined ? 1 : limits[each] / load[each])));
  return {
    vcpu: load.vcpu * share,
    memoryGb: load.memoryGb * share,
    diskGb: load.diskGb * share,
    dollars: load.dollars * share,
  };
}

function ceilingOf(dollars: number): Ceiling {
  return Number.isFinite(dollars) ? inCents(dollars) : 'unbounded';
}

function inCents(dollars: number): number {
  return Math.round(dollars * 100) / 100;
}
