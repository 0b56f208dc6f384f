// What `plan --base` finds. This is also its JSON, so it is plain data, with secrets already hidden.
import type { Instant } from '@runyard/core';
import type { Ceiling, CostEstimate } from '@runyard/emr';

export type ChangeAction = 'add' | 'change' | 'remove';

export interface EnvironmentChanges {
  environment: string;
  /** Left out where nothing changes. */
  action?: ChangeAction;
  /** What a reviewer must not miss, such as a rename without `renamedFrom`. */
  warnings: string[];
  /** Of the catalog and the environment themselves. */
  settings: FieldChange[];
  applications: ApplicationDiff[];
  jobs: JobDiff[];
  tables: TableDiff[];
  runs: StartedRuns[];
  /** The jobs that do not change themselves, and read what a changed one writes, directly or not. */
  downstream: string[];
  cost?: { before: CostEstimate; after: CostEstimate };
}

/** `from` or `to` is left out for a field that is not set. */
export interface FieldChange {
  path: string;
  from?: string;
  to?: string;
}

/** Whether a started application takes a change, has to end its runs and stop first, or is made anew. */
export type Update = 'live' | 'drain' | 'replace';

export interface ApplicationDiff {
  name: string;
  action: ChangeAction;
  renamedFrom?: string;
  /** The gravest among its fields'. Only a change has one. */
  update?: Update;
  fields: (FieldChange & { update?: Update })[];
  /** How many jobs run on it. */
  jobs: number;
}

export interface JobDiff {
  name: string;
  action: ChangeAction;
  renamedFrom?: string;
  /** Whether what it does changes, and not just its name, description or owner. */
  behaves: boolean;
  fields: FieldChange[];
  code: { file: string; action: ChangeAction }[];
  /** Given where it is new or changed. */
  schedule?: { words: string; timezone: string; next: Instant[] };
  /** For one run. Given where it is new or changed. */
  ceilingPerHour?: { before?: Ceiling; after: Ceiling };
  /** From the ledger, for a plan that was asked to read it. */
  recentCost?: { days: number; estimatedDollars: number; attempts: number };
}

export interface TableDiff {
  name: string;
  /** A removed table stays as it is, and is no longer written. */
  action: ChangeAction;
  job: string;
  changes: { description: string; breaking: boolean }[];
  /** Given if the next publication would be refused: what to do about it. */
  refusal?: string;
}

export interface StartedRuns {
  job: string;
  reason: string;
  /** Left out where only the ledger knows. */
  count?: number;
  /** Whether counting stopped there. */
  atLeast?: true;
  /** The oldest run time, for runs of a schedule. */
  from?: Instant;
  timezone: string;
}
