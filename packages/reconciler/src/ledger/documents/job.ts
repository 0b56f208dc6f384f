import * as v from 'valibot';
import { Attempt, Ending, Origin } from './attempt.ts';
import { Count, InstantValue } from './values.ts';

/** The firings of one schedule that have not been queued yet: those later than `after`, up to `until`. */
export const Span = v.object({
  cron: v.string(),
  timezone: v.string(),
  start: v.optional(InstantValue),
  after: InstantValue,
  /** Set once the schedule has changed or gone. */
  until: v.optional(InstantValue),
  /** Firings that `run` or `backfill` took before the schedule came to them. */
  except: v.array(InstantValue),
  /** Its run times were queued and stuck, and made way in a full queue. They come back when it has room. */
  parked: v.optional(v.literal(true)),
});
export type Span = v.InferOutput<typeof Span>;

/** A run time that has been queued and has not ended. */
export const Run = v.object({
  id: v.string(),
  runTime: InstantValue,
  origin: Origin,
  requestedBy: v.optional(v.string()),
  backfillId: v.optional(v.string()),
  replacesFuture: v.optional(v.boolean()),
  /** How many attempts have ended without success. */
  tried: Count,
  /** When the next attempt may start. */
  notBefore: v.optional(InstantValue),
  /** Why it had not started at the last pass. It is `stuck` if nothing under way will change that. */
  waiting: v.optional(
    v.object({
      reason: v.string(),
      stuck: v.boolean(),
      /** The run of another job that has to publish first. */
      behind: v.optional(v.object({ job: v.string(), runTime: InstantValue })),
      /** One run of each further job that it waits for. */
      alsoBehind: v.optional(v.array(v.object({ job: v.string(), runTime: InstantValue }))),
      stuckSince: v.optional(InstantValue),
      /** The input that it is stuck on, if it is one. */
      input: v.optional(v.string()),
      /** Sums up what the open records said of that at the last look. A run rests only while this stays the same. */
      seen: v.optional(v.string()),
      /** Sums up what it would pin, if files of that were gone at the last look. */
      lost: v.optional(v.string()),
    }),
  ),
  attempt: v.optional(Attempt),
});
export type Run = v.InferOutput<typeof Run>;

/** Run times, oldest first. A stretch stands for every firing of its cadence, so ten years take no more room than two days. */
export const RunTimes = v.array(
  v.union([
    InstantValue,
    v.object({ from: InstantValue, through: InstantValue, cron: v.string(), timezone: v.string() }),
  ]),
);
export type RunTimes = v.InferOutput<typeof RunTimes>;

export const Backfill = v.object({
  id: v.string(),
  from: InstantValue,
  to: InstantValue,
  requestedBy: v.string(),
  maxRunning: v.optional(Count),
  /** Those not queued yet. */
  runTimes: RunTimes,
});
export type Backfill = v.InferOutput<typeof Backfill>;

export const AttemptSummary = v.object({
  id: v.string(),
  runTime: InstantValue,
  origin: Origin,
  endedAt: InstantValue,
  ending: Ending,
  /** What the log of a run time's last failure names, such as `SparkDateTimeException [CAST_INVALID_INPUT]`. */
  exception: v.optional(v.string()),
  /** The `severity: warn` checks that it failed. */
  warnings: v.array(v.string()),
});
export type AttemptSummary = v.InferOutput<typeof AttemptSummary>;

const Applied = v.object({
  fingerprint: v.string(),
  commit: v.string(),
  code: v.array(v.string()),
  // What follows the end of an attempt. The process that sees it end may be on an older commit.
  retries: Count,
  retryDelayMs: Count,
  /** With `trigger: inputs`, the table whose publications queue it. */
  triggeredBy: v.optional(v.string()),
});

/** All that is open for one job. Every change of an attempt is one conditional write of this document. */
export const JobRecord = v.object({
  /** Names this document and the job's history. It is the job's first name, and survives `renamedFrom`. */
  id: v.string(),
  name: v.string(),
  formerNames: v.optional(v.array(v.string())),
  /** What was last applied. Left out once the job has left the catalog. */
  applied: v.optional(Applied),
  /** Set while `name` and `applied` are those of a run from another commit. The next deploy puts these back. */
  borrowed: v.optional(v.object({ name: v.string(), applied: v.optional(Applied) })),
  /** Only runs from other commits have had it, so its schedule has not begun. */
  isUndeployed: v.optional(v.boolean()),
  /** Oldest first. The last one is the current schedule, unless it has an `until`. */
  spans: v.array(Span),
  backfills: v.array(Backfill),
  runs: v.array(Run),
  /** Publications that a job with `trigger: inputs` has yet to hear of. */
  outbox: v.array(
    v.object({
      to: v.string(),
      attemptId: v.string(),
      runTime: InstantValue,
      origin: Origin,
      replacesFuture: v.optional(v.boolean()),
    }),
  ),
  /** Names its checkpoint, where that is not `id`: a recovered stream keeps the one of a name that is forgotten. */
  checkpoint: v.optional(v.string()),
  /** The next attempt's id sorts after this one, whatever the clocks of two hosts say. */
  latestAttemptId: v.optional(v.string()),
  last: v.optional(AttemptSummary),
  /** Tells its latest skip from every other, as `last` does its latest attempt. */
  lastSkip: v.optional(v.string()),
  /** For the newest run time that was published. */
  lastPublished: v.optional(AttemptSummary),
  /** The latest run times that failed for good and that no publication has made up for. */
  failures: v.array(AttemptSummary),
  /** All the others. */
  olderFailures: v.optional(RunTimes),
  /** The run times of its present trouble that were late or held, and that no publication has made up for. */
  missed: v.optional(RunTimes),
  /** It has dropped a failure or a missed run time of its present trouble, which therefore cannot end in a recovery. */
  gaveUpFailures: v.optional(v.boolean()),
  /** The id of the job upstream whose trouble has put it behind, up to this run time. */
  heldUp: v.optional(v.object({ by: v.string(), through: InstantValue })),
  /** The newest run time that `cancel` has given up. */
  cancelledThrough: v.optional(InstantValue),
  /** Run times that were published before they had come. `freed`: the slices that no longer have their data. */
  ahead: v.optional(
    v.array(v.object({ runTime: InstantValue, publishedAt: InstantValue, freed: v.array(v.string()) })),
  ),
});
export type JobRecord = v.InferOutput<typeof JobRecord>;

/** Run times that ended without an attempt (P5). It lies in the history and never changes. */
export const Skip = v.object({
  job: v.string(),
  from: InstantValue,
  through: InstantValue,
  /** Present if this covers every firing of that cadence in the range, and not just one run time. */
  cadence: v.optional(v.object({ cron: v.string(), timezone: v.string() })),
  reason: v.string(),
  at: InstantValue,
});
export type Skip = v.InferOutput<typeof Skip>;
