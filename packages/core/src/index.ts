export { formatBytes, GB, MB } from './bytes.ts';
export { counted, formatCount } from './counting.ts';
export * from './errors.ts';
export { groupBy } from './group-by.ts';
export type * from './hive/column.ts';
export { compareColumns } from './hive/compare-columns.ts';
export { canonicalType, type HiveType, parseType, PRIMITIVE_TYPES } from './hive/hive-type.ts';
export { findSecrets, type FoundSecret } from './secrets/find.ts';
export { HIDDEN, hideArguments, hideSecrets, hideValue, optionBefore, quoteSafely } from './secrets/hide.ts';
export { isReference, secrecyOfName } from './secrets/names.ts';
export { type Discretion, safeJobText, safeText } from './secrets/outside-text.ts';
export { plainText } from './secrets/plain-text.ts';
export { exceptionIn, LEFT_OUT } from './secrets/without-values.ts';
export { suggest } from './suggest.ts';
export { type Cron, neverFires, parseCron } from './time/cron.ts';
export {
  DAY_MS,
  formatDuration,
  HOUR_MS,
  MINUTE_MS,
  parseDaysAndTime,
  parseDuration,
  SECOND_MS,
} from './time/duration.ts';
export { type Cadence, countFirings, firings, latestFiring, nextFiring, scheduledWallTime } from './time/firings.ts';
export * from './time/instant.ts';
export { parseTime, runTimeFor } from './time/parse-time.ts';
export { ServiceTime } from './time/service-time.ts';
export { formatInZone, isTimezone, minuteOf, momentFor, offsetMsAt, wallTimeAt } from './time/zone.ts';
