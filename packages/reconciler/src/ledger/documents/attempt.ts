import type { JobRunRequest } from '@runyard/emr';
import * as v from 'valibot';
import { Columns, Count, InstantValue, Pin, Retention, TableShape } from './values.ts';

const severity = v.picklist(['error', 'warn']);

const Check = v.variant('kind', [
  v.object({ kind: v.literal('notNull'), severity, columns: v.array(v.string()) }),
  v.object({ kind: v.literal('unique'), severity, columns: v.array(v.string()) }),
  v.object({ kind: v.literal('where'), severity, condition: v.string() }),
  v.object({ kind: v.literal('minRows'), severity, rows: v.number() }),
  v.object({ kind: v.literal('maxRowChange'), severity, fraction: v.number() }),
]);

/** An output as it was defined when the attempt was recorded. A later edit of the catalog does not reach it. */
export const AttemptOutput = v.object({
  name: v.string(),
  table: v.string(),
  description: v.optional(v.string()),
  /** The attempt's own place to write, which the table's kind chose. */
  location: v.string(),
  format: TableShape.entries.format,
  csv: TableShape.entries.csv,
  /** The keys that the run fixes, with their values. */
  fixed: v.array(v.object({ name: v.string(), type: v.string(), value: v.string() })),
  /** Whether those values depend on the run time. */
  keyedByRun: v.boolean(),
  partitionBy: Columns,
  columns: v.optional(Columns),
  replace: v.picklist(['all', 'written']),
  allowEmpty: v.boolean(),
  allowBreakingChange: v.boolean(),
  adopt: v.boolean(),
  checks: v.array(Check),
  retain: Retention,
});
export type AttemptOutput = v.InferOutput<typeof AttemptOutput>;

export const CheckResult = v.object({
  output: v.string(),
  /** As the user would write it, such as `unique: [site, status]`. */
  check: v.string(),
  severity,
  passed: v.boolean(),
  /** What was found, such as `3 rows repeat a key`. */
  detail: v.string(),
  /** A few offending rows, each as JSON text. Empty unless the environment has `samples` (P10). */
  samples: v.array(v.string()),
});
export type CheckResult = v.InferOutput<typeof CheckResult>;

const Request = v.custom<JobRunRequest>((value) =>
  v.is(
    v.object({ applicationId: v.string(), clientToken: v.string(), name: v.string(), jobDriver: v.object({}) }),
    value,
  ),
);

/** A request, recorded before it is sent (P3), and what became of it. */
export const Submission = v.object({
  /** The name of the engine that it is for. No other is asked about it. */
  engine: v.string(),
  request: Request,
  recordedAt: InstantValue,
  jobRunId: v.optional(v.string()),
  /** When that id became known. */
  submittedAt: v.optional(InstantValue),
  startedAt: v.optional(InstantValue),
  endedAt: v.optional(InstantValue),
  /** The engine's final state and its words for it. */
  state: v.optional(v.string()),
  stateDetails: v.optional(v.string()),
  usage: v.optional(v.object({ vcpuHours: v.number(), memoryGbHours: v.number(), storageGbHours: v.number() })),
});
export type Submission = v.InferOutput<typeof Submission>;

const Accepted = v.object({ ...Submission.entries, jobRunId: v.string() });

/** Why a run time was queued. */
export const Origin = v.picklist(['schedule', 'inputs', 'change', 'stream', 'run', 'backfill']);
export type Origin = v.InferOutput<typeof Origin>;

/** What is settled when an attempt is recorded. */
const recorded = {
  /** Sorts by time, and has a random part. */
  id: v.string(),
  job: v.string(),
  runTime: InstantValue,
  /** 1, then 2 for the first retry, and so on. */
  number: Count,
  origin: Origin,
  requestedBy: v.optional(v.string()),
  /** It was asked to replace data whose run time lies in the future. */
  replacesFuture: v.optional(v.boolean()),
  commit: v.string(),
  fingerprint: v.string(),
  /** The cron and zone in force, if any. */
  cadence: v.optional(v.string()),
  application: v.string(),
  architecture: v.picklist(['X86_64', 'ARM64']),
  reserves: v.object({ vcpu: v.number(), memoryGb: v.number(), diskGb: v.number() }),
  timeoutMs: v.optional(Count),
  pins: v.array(Pin),
  outputs: v.array(AttemptOutput),
};

/** What verification has found. */
const verified = {
  checks: v.array(CheckResult),
  written: v.array(v.object({ output: v.string(), rows: Count, files: Count, bytes: Count, partitions: Count })),
};

/** The Spark program that counts and checks rows, for outputs that need it. */
const inspection = v.optional(Submission);

/** Recorded before the job run is told, so that its `CANCELLED` can be explained. */
const stop = v.optional(
  v.variant('why', [
    v.object({ why: v.literal('asked'), by: v.string() }),
    v.object({ why: v.literal('timeout') }),
    v.object({ why: v.literal('restart'), because: v.string() }),
  ]),
);

/** Lets a field be read in every state, and refuses it in this one. */
const none = v.optional(v.never());
const unverified = { checks: none, written: none };

export const Ending = v.variant('outcome', [
  /** For a job without outputs this means that its job run succeeded. */
  v.object({ outcome: v.literal('published') }),
  /** Sound, but readers already had something newer (P4). `ahead`: its run times, where those had not come yet. */
  v.object({ outcome: v.literal('superseded'), message: v.string(), ahead: v.optional(v.array(InstantValue)) }),
  v.object({
    outcome: v.literal('cancelled'),
    /** By `cancel`, to restart a stream, or by anyone but Runyard. */
    cause: v.picklist(['asked', 'restart', 'other']),
    message: v.string(),
  }),
  v.object({
    outcome: v.literal('failed'),
    cause: v.picklist(['rejected', 'job', 'timeout', 'lost', 'output', 'check', 'table']),
    message: v.string(),
  }),
]);
export type Ending = v.InferOutput<typeof Ending>;

/** An attempt in the history. It never changes, but to lose the rows that it quotes. */
export const ClosedAttempt = v.object({
  ...recorded,
  /** The job itself. */
  main: Submission,
  inspection,
  ...verified,
  endedAt: InstantValue,
  ending: Ending,
});
export type ClosedAttempt = v.InferOutput<typeof ClosedAttempt>;

/** An open attempt. It lives in its job's record, and goes through these states in order, or straight to the last. */
export const Attempt = v.variant('state', [
  v.object({ state: v.literal('recorded'), ...recorded, main: Submission, inspection: none, ...unverified, stop }),
  v.object({ state: v.literal('running'), ...recorded, main: Accepted, inspection: none, ...unverified, stop }),
  v.object({ state: v.literal('verifying'), ...recorded, main: Accepted, inspection, ...unverified, stop }),
  // Readers may have seen some of it, so it can no longer be stopped.
  v.object({ state: v.literal('publishing'), ...recorded, main: Accepted, inspection, ...verified, stop: none }),
  // The outcome is decided, and only has to move to the history.
  v.object({ state: v.literal('ending'), ...ClosedAttempt.entries, stop }),
]);
export type Attempt = v.InferOutput<typeof Attempt>;
export type AttemptIn<State extends Attempt['state']> = Extract<Attempt, { state: State }>;

/** What verification found in one output's location. It never changes. */
export const Manifest = v.object({
  shape: TableShape,
  /** One entry, with no values and an empty path, for an unpartitioned table. */
  partitions: v.array(
    v.object({
      /** For all of the table's keys, the fixed ones first. */
      values: v.array(v.string()),
      /** Below the attempt's location. For plain files, the folder as listed: empty, or ending in `/`. */
      path: v.string(),
      rows: Count,
      /** How many data files it has. Format 1 did not say. */
      files: v.optional(Count),
    }),
  ),
});
export type Manifest = v.InferOutput<typeof Manifest>;
