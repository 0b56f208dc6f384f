import type { TableName } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { ApplicationChange } from '@runyard/emr';
import type { Origin } from '../ledger/documents/index.ts';
import type { WakeUp } from '../ports/index.ts';

/** One thing that a pass does, as plain data. `plan` prints steps, and the other commands report those they took. */
export type Step = DefinitionStep | ApplicationStep | WakeUpStep | RunStep | AttemptStep | TableStep | PruneStep;

export type DefinitionStep = { reason: string } & (
  | { kind: 'rename-catalog'; from: string; to: string }
  | { kind: 'upload-code'; job: string; keys: string[] }
  | { kind: 'add-job' | 'update-job' | 'retire-job' | 'recover-job'; job: string }
  | { kind: 'rename-job'; job: string; from: string }
);

export type ApplicationStep = { application: string; reason: string } & (
  | { kind: 'create-application' }
  | { kind: 'adopt-application' | 'start-application' | 'stop-application' | 'delete-application'; id: string }
  | { kind: 'tag-application'; id: string; set: Record<string, string>; remove: string[] }
  /** A drain is followed by an update or a replacement, once the open job runs have ended. */
  | {
      kind: 'update-application' | 'drain-application' | 'replace-application';
      id: string;
      changes: ApplicationChange[];
    }
);

export type WakeUpStep = { reason: string } & (
  { kind: 'put-wake-up'; wakeUp: WakeUp } | { kind: 'remove-wake-up'; name: string }
);

export type RunStep = { job: string; reason: string } & (
  | { kind: 'queue-runs'; origin: Origin; runTimes: Instant[] }
  | { kind: 'skip-runs'; from: Instant; through: Instant }
  | { kind: 'start-attempt'; runTime: Instant; number: number }
);

export type AttemptStep = { job: string; runTime: Instant; attemptId: string; reason: string } & (
  | { kind: 'submit-run' | 'adopt-run' | 'cancel-run'; purpose: 'main' | 'inspection'; jobRunId?: string }
  | { kind: 'verify-output' }
);

export type TableStep = { table: TableName; reason: string } & (
  | { kind: 'publish'; slice: string; attemptId: string; location: string; rows: number; partitions: number }
  | { kind: 'roll-back'; slice: string; attemptId: string; partitions: number }
  | { kind: 'drop-partitions'; slice: string; partitions: number }
  /** How many partitions the ledger had missed, and how many of those that it knew readers no longer have. */
  | { kind: 'recover-table'; partitions: number; gone: number }
  | { kind: 'repair-table' }
  | { kind: 'erase-samples'; files: number }
  | { kind: 'repair-partitions'; partitions: string[][] }
  /** What `gc --now` has to leave. */
  | { kind: 'spare-data'; attemptId: string; location: string }
  | { kind: 'delete-data'; attemptId: string; location: string; files: number; bytes: number }
);

/** Files of the state, at or below `location`, that nothing needs any more. */
export interface PruneStep {
  kind: 'prune';
  what: 'code' | 'logs' | 'manifests' | 'pages';
  location: string;
  files: number;
  bytes: number;
  reason: string;
}

const ABOUT_RUNS = new Set<Step['kind']>([
  'queue-runs',
  'skip-runs',
  'start-attempt',
  'submit-run',
  'adopt-run',
  'cancel-run',
  'verify-output',
  'publish',
]);

/** Whether a step changes what is deployed, as opposed to running it. */
export function changesResources(step: Step): boolean {
  return !ABOUT_RUNS.has(step.kind);
}
