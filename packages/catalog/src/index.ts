export * from './errors.ts';
export * from './marks.ts';
export type * from './model/application.ts';
export type * from './model/catalog.ts';
export type * from './model/code.ts';
export type * from './model/job.ts';
export type * from './model/requests.ts';
export type * from './model/table.ts';
export * from './time/instant.ts';
export { costOfUsage, formatDollars, PRICE_REGION, pricesFor, workerCostPerHour } from './cost/prices.ts';
export { expandForRun, type RunValues, substitute } from './expressions/expand.ts';
export {
  escapeTemplate,
  type Expression,
  expressionsIn,
  parseTemplate,
  type Reference,
  usesRunTime,
} from './expressions/parse.ts';
export { consumersOf, downstreamOf, jobNamed, outputOf, producersOf, upstreamOf } from './graph/graph.ts';
export { selectJobs } from './graph/select.ts';
export { suggest } from './suggest.ts';
export { type Cron, neverFires, parseCron } from './time/cron.ts';
export { DAY_MS, formatDuration, HOUR_MS, MINUTE_MS, parseDuration, SECOND_MS } from './time/duration.ts';
export { firings, latestFiring, nextFiring } from './time/firings.ts';
export { parseTime, runTimeFor } from './time/parse-time.ts';
export { formatInZone, isTimezone } from './time/zone.ts';
export { type ColumnChange, compareColumns } from './types/compare-columns.ts';
export { canonicalType, formatType, type HiveType, parseType } from './types/hive-type.ts';
export { hideArguments, hideSecrets, hideValue } from './secrets/hide.ts';
export { type Diagnostic, InvalidCatalogError, type Severity } from './diagnostics/diagnostic.ts';
export { loadCatalog, loadCatalogFromFiles, type LoadedCatalog, type LoadOptions } from './loading/load-catalog.ts';
