import * as v from 'valibot';
import { Count, InstantValue } from './values.ts';

/** How far something that takes turns has got, for each selection of jobs that is reconciled. */
export const Cursors = v.array(v.object({ scope: v.string(), key: v.string() }));
export type Cursors = v.InferOutput<typeof Cursors>;

/** Whose ledger this is, and how far it has been brought. */
export const DeploymentRecord = v.object({
  catalog: v.string(),
  /** The catalog's other names, earlier or on a branch. Marks that carry one are still ours. */
  formerNames: v.array(v.string()),
  environment: v.string(),
  /** What `apply` or `reconcile` deployed last. Left out until one has. */
  commit: v.optional(v.string()),
  /** That commit was not on the repository's default branch. */
  isFromElsewhere: v.optional(v.boolean()),
  /** The last commit that was deployed from the default branch. */
  mainline: v.optional(v.string()),
  /** Tells one `DefinitionsRecord` from another, so that a pass need not read it. */
  definitions: v.optional(v.string()),
  /** The latest commit that was not deployed because its catalog is invalid, until a valid one follows it. */
  invalid: v.optional(v.object({ commit: v.string(), message: v.string() })),
  /** Only ever set by the migration: the stored document does not shut an older Runyard out yet. */
  isOutdated: v.optional(v.boolean()),
  /** When a `reconcile` last went through. */
  lastPassAt: v.optional(InstantValue),
  /** Counts those passes, so that the checks of the wake-ups can take turns. */
  passes: Count,
  /** The table that is checked for drift next and, after a space, from which of its keys. */
  driftCursors: v.optional(Cursors),
  /** `gc` has deleted the logs that were older than this. */
  logsPrunedBefore: v.optional(InstantValue),
  /** The resting run that last had its turn. */
  restingCursors: v.optional(Cursors),
});
export type DeploymentRecord = v.InferOutput<typeof DeploymentRecord>;

export const ApplicationRecord = v.object({
  /** Names this document. It is the application's first name, and survives `renamedFrom`. */
  id: v.string(),
  name: v.string(),
  formerNames: v.optional(v.array(v.string())),
  /** The engine's id for it. */
  applicationId: v.optional(v.string()),
  /** Recorded before creating, so that a resend makes no second application. */
  createToken: v.optional(v.string()),
  /** What was last declared, by which a removed block or tag is told from one that was never ours. */
  declared: v.optional(
    v.object({ settings: v.record(v.string(), v.unknown()), tags: v.record(v.string(), v.string()) }),
  ),
  /** Every job run of ours on it from before then is in the ledger. */
  runsSeenAt: v.optional(InstantValue),
  /** Set while it takes no new job runs because a change needs it stopped. */
  draining: v.optional(v.object({ since: InstantValue, reason: v.string() })),
  /** The last update that the engine refused. `key` stands for the commit and the settings that it wanted. */
  rejected: v.optional(v.object({ key: v.string(), why: v.string() })),
});
export type ApplicationRecord = v.InferOutput<typeof ApplicationRecord>;

export const LeaseRecord = v.object({
  /** Tells one invocation from every other. */
  token: v.string(),
  holder: v.string(),
  host: v.string(),
  pid: v.number(),
  expiresAt: InstantValue,
});
export type LeaseRecord = v.InferOutput<typeof LeaseRecord>;
