export type { EndedAttempt, Event, Problem, WaitingRun } from './events/events.ts';
export { changesResources, type Step } from './events/steps.ts';
export { timeOfId } from './ids.ts';
export type { Hold } from './jobs/ahead.ts';
export { failedRunTimes } from './jobs/failures.ts';
export { boundsOf, countRunTimes, listRunTimes } from './jobs/run-times.ts';
export { dueRunTimes } from './jobs/spans.ts';
export { factsOfTrouble, healthOfJobs, type JobHealth, lateRunTimes, type TroubleFacts } from './jobs/troubles.ts';
export { currentVersionOf, UnreadableDocument } from './ledger/codec.ts';
export { rootExceptionOf } from './ledger/documents/attempt.ts';
export type * from './ledger/documents/index.ts';
export { TableShape } from './ledger/documents/values.ts';
export { FORMATS } from './ledger/formats.ts';
export { pairRecords } from './ledger/identity.ts';
export type { AttemptEntry } from './ledger/layout.ts';
export { LedgerReader, recordNamed, type OpenRecords } from './ledger/reader.ts';
export { attemptWithoutRows, jobWithoutRows } from './ledger/without-rows.ts';
export { type AbridgedAttempt, MOST_RECENT, readRecent } from './ledger/recent.ts';
export { admit, isLedgerOf, type Purpose, takesStandIn } from './operations/admit.ts';
export { apply, type ApplyOptions } from './operations/apply.ts';
export { backfill, type BackfillOptions, previewBackfill } from './operations/backfill.ts';
export { cancel, type CancelOptions } from './operations/cancel.ts';
export { collectGarbage, type Collection } from './operations/collect-garbage.ts';
export { MOST_COUNTED, plan, type Plan } from './operations/plan.ts';
export { reconcile, type ReconcileOptions } from './operations/reconcile.ts';
export { rollback } from './operations/rollback.ts';
export { runJob, type RunOptions, type RunOutcome } from './operations/run-job.ts';
export type { Outcome, Standing } from './pass/outcome.ts';
export type { Context } from './pass/pass.ts';
export type { WaitOptions } from './pass/repeat.ts';
export * from './ports/index.ts';
export { definitionsOf, deployedDefinitions, standInFor } from './stages/deploy/stand-in.ts';
export type { BackfillPart } from './stages/queue/backfill-parts.ts';
export type { RollbackOptions } from './stages/rollback/roll-back.ts';
export { asWritten, judgeChecks, needsRows } from './tables/checks/checks.ts';
export { readReport } from './tables/checks/inspection.ts';
export { readSamples, safeReport, safeSamples, whyUnreadable } from './tables/checks/samples.ts';
export { hiveColumns } from './tables/files/parquet-types.ts';
export { NULL_PARTITION, unescapePartitionValue } from './tables/hive-path.ts';
export { TABLE_KINDS } from './tables/kinds.ts';
export { verifyOutputs } from './tables/verify-outputs.ts';
export {
  changeSince,
  type InputChange,
  sliceAt,
  visibleData,
  type VisibleData,
  visibleVersions,
} from './tables/visible.ts';
