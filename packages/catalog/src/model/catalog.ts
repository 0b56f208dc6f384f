import type { Application } from './application.ts';
import type { Job } from './job.ts';

/** A valid catalog, resolved for one environment: defaults and overrides merged, disabled definitions left out. */
export interface Catalog {
  name: string;
  renamedFrom?: string;
  environment: Environment;
  applications: ReadonlyMap<string, Application>;
  /** Producers come before their consumers. */
  jobs: ReadonlyMap<string, Job>;
}

export type Environment = LocalEnvironment | AwsEnvironment;

interface EnvironmentBase {
  name: string;
  /** Holds `ledger/`, `code/` and `logs/`. An `s3://` URI or an absolute path, ending in `/`. */
  state: string;
  /** Holds the outputs. Spelled like `state`. */
  warehouse: string;
  databasePrefix: string;
  limits: { vcpu?: number };
  vars: Record<string, string>;
  alerts: AlertTarget[];
  /** Whether values from a table's rows may be shown outside the warehouse (P10). */
  samples: boolean;
  /** Left out, no log is ever deleted. */
  retainLogsMs?: number;
  prices?: Partial<Prices>;
}

export interface LocalEnvironment extends EnvironmentBase {
  kind: 'local';
  /** The `.runyard/` folder beside the catalog, ending in `/`. `state` and `warehouse` lie below it. */
  home: string;
}

export interface AwsEnvironment extends EnvironmentBase {
  kind: 'aws';
  account: string;
  region: string;
  executionRole: string;
  /** Whether schedules sync to EventBridge Scheduler, through the resources that `bootstrap` makes. */
  wakeUps: boolean;
}

export type AlertTarget = { kind: 'githubIssue' } | { kind: 'webhook'; urlVariable: string };

/** US dollars an hour. */
export interface Prices {
  vcpuHour: number;
  memoryGbHour: number;
  storageGbHour: number;
}

/** Where a definition was written. `file` is relative to the working directory, with forward slashes. */
export interface Source {
  file: string;
  line: number;
}
