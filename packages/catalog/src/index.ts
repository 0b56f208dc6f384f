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
export { type ApplicationChange, compareApplication } from './applications/compare.ts';
export { codeOf, type CodeTools, inspectorCode, shippedFiles } from './code/job-code.ts';
export { isRunnerSql, isUploaded, withoutAlias } from './code/paths.ts';
export type { RequirementsSpec } from './code/requirements.ts';
export { sparkDefaultsOf } from './emr/classifications.ts';
export { type Feature, FEATURES, knownReleases, type Release, releaseOf, supports } from './emr/releases.ts';
export { ENV_PREFIX, type Role, SPARK_KEY, workerKey } from './emr/spark-keys.ts';
export { checkpointLocation, codeLocation, logsLocation, outputLocation, tableRoot } from './locations.ts';
export { renderApplication } from './requests/application.ts';
export { renderInspection } from './requests/inspection.ts';
export { renderJobRun } from './requests/job-run.ts';
export { logUriOf } from './requests/overrides.ts';
export { parseSparkParameters, splitParameters } from './requests/parameters.ts';
export { PLACEHOLDER, previewApplication, previewJobRun, renderOffline } from './requests/preview.ts';
export type { RunFacts } from './requests/run.ts';
export { formatBytes, GB, MB } from './sizing/bytes.ts';
export { applicationOf, capacityOf, limitsFor, warmPoolOf } from './sizing/capacity.ts';
export { effectiveConf } from './sizing/settings.ts';
export { reservationOf, resourcesOf, type Sizing, sizingOf } from './sizing/sizing.ts';
export { largestHeapGb, parseSizeMb, WORKER_SIZES, type WorkerShape, workerShape } from './sizing/workers.ts';
export { compareRevisions, type Revision } from './changes/compare.ts';
export type * from './changes/model.ts';
export { partialSnapshotOf, type Snapshot, snapshotOf } from './changes/snapshot.ts';
export { type Ceiling, COST_ASSUMPTIONS, type CostEstimate } from './cost/estimates.ts';
export { counted, formatCount } from './counting.ts';
export { minuteOf } from './time/zone.ts';
export { asFolder } from './locations.ts';
export { pair } from './changes/pairing.ts';
