export { type ApplicationChange, compareApplication } from './applications/compare.ts';
export { defaultAt, isBlock, OUTPUT_ONLY } from './applications/meaning.ts';
export { DEFAULT_QUEUE } from './applications/resets.ts';
export { classifiedSettings, HIVE_SITE, propertiesOf, SPARK_DEFAULTS, sparkDefaultsOf } from './classifications.ts';
export {
  type Ceiling,
  ceilingPerHour,
  COST_ASSUMPTIONS,
  type CostEstimate,
  estimateCost,
  idleCostPerHour,
} from './cost/estimates.ts';
export { costOfUsage, formatDollars, HOURS_A_MONTH, PRICE_REGION, pricesFor } from './cost/prices.ts';
export { type Feature, FEATURES, knownReleases, pythonOf, releaseOf, supports } from './releases.ts';
export { renderApplication } from './requests/application.ts';
export type { RunFacts } from './requests/attempt-scope.ts';
export type * from './requests/bodies.ts';
export { renderInspection } from './requests/inspection.ts';
export { MIN_TIMEOUT_MINUTES, renderJobRun } from './requests/job-run.ts';
export { logUriOf, MAX_PROPERTIES, MAX_PROPERTY_LENGTH } from './requests/overrides.ts';
export {
  parseSparkParameters,
  readOptions,
  splitAssignment,
  splitParameters,
  survivesParameters,
} from './requests/parameters.ts';
export { previewApplication, previewJobRun, renderOffline } from './requests/preview.ts';
export { secretsOf } from './requests/secrets.ts';
export { capacityOf, executorsThatFit, RESOURCES, warmPoolOf } from './sizing/capacity.ts';
export { effectiveConf, inheritedConf } from './sizing/settings.ts';
export { reservationOf, resourcesOf, type Sizing, sizingOf } from './sizing/sizing.ts';
export {
  largestHeapGb,
  parseCount,
  parseSizeMb,
  STANDARD_DISK_GB,
  WORKER_SIZES,
  workerMemoryGb,
  workerShape,
  type WorkerShape,
} from './sizing/workers.ts';
export { ENV_PREFIX, GLUE_METASTORE, type Role, SPARK_KEY, WORKER_FIELDS, workerKey } from './spark-keys.ts';
