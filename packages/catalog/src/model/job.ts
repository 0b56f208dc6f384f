import type { Cadence, Column, Format, Instant } from '@runyard/core';
import type { Source } from './catalog.ts';
import type { ConfigurationOverrides, ExecutionIamPolicy, RetryPolicy } from './requests.ts';
import type { Check, CsvOptions, TableName } from './table.ts';

/** Text in which `vars.*` and `environment` are already replaced. The other `${{ }}` wait for an attempt. */
export type Template = string;

export interface Job {
  name: string;
  renamedFrom?: string;
  source: Source;
  /** The definition's folder, as an absolute path. Relative code paths start here. */
  folder: string;
  owner?: string;
  description?: string;
  tags: Record<string, Template>;
  executionRole?: string;
  application: string;
  mode: 'batch' | 'streaming';
  trigger: 'schedule' | 'manual' | 'inputs' | 'change';
  /** Its own schedule or, with `trigger: inputs`, the one that it inherits from its first catalog input. */
  schedule?: Schedule;
  /** The zone of `run.*`: the schedule's, or UTC. */
  timezone: string;
  suspend: boolean;
  inputs: Input[];
  outputs: Output[];
  program: SparkProgram | HiveProgram;
  retries: number;
  retryDelayMs: number;
  /** Zero means no limit; left out means the service's default. */
  timeoutMs?: number;
  deadlineMs?: number;
  /** The most attempts that may be open at once, where the user set it. */
  maxRunning?: number;
  configurationOverrides?: ConfigurationOverrides;
  executionIamPolicy?: ExecutionIamPolicy;
  retryPolicy?: RetryPolicy;
}

export interface Schedule extends Cadence {
  /** No run time lies before it. */
  start?: Instant;
  catchUp: 'all' | 'latest';
}

export type Input = CatalogInput | OutsideInput;

/** A table that a job of this catalog writes. */
export interface CatalogInput {
  kind: 'catalog';
  name: string;
  table: TableName;
  producer: string;
  partition: Record<string, Template>;
  runs?: { from: Template; to: Template };
}

export interface OutsideInput {
  kind: 'outside';
  name: string;
  /** A URI or an absolute path. Left out for a table that someone else keeps in the metastore. */
  location?: Template;
  table?: string;
  format: Format;
  options: Record<string, string>;
  waitFor?: Template;
}

export interface Output {
  name: string;
  table: TableName;
  description?: string;
  format: Format;
  /** Present exactly when the format is CSV. */
  csv?: CsvOptions;
  /** The keys that the run fixes, in order. They come first among the table's partition keys. */
  partition: { key: Column; value: Template }[];
  /** The keys that the job writes as folders. */
  partitionBy: Column[];
  /** The contract, less the partition keys. Only Parquet may go without one. */
  columns?: Column[];
  replace: 'all' | 'written';
  allowEmpty: boolean;
  /** Lets through a change of schema that would break readers' queries, if all data in the table stays readable. */
  allowBreakingChange: boolean;
  adopt: boolean;
  checks: Check[];
  /** How long after its run time a partition is taken from readers. */
  expireAfterMs?: number;
  retain: { versions: number; forMs: number };
}

/** A path of code is as the user wrote it: a relative one is uploaded, and any other is sent as it is. */
export interface SparkProgram {
  kind: 'spark';
  entryPoint: string;
  args: Template[];
  class?: string;
  size?: 'small' | 'medium' | 'large';
  driver: Worker;
  executor: Worker;
  /** Scratch space for shuffles. */
  storage?: 'standard' | 'shuffleOptimized' | 'serverless';
  /** `glue` lets the job read tables by name. */
  metastore?: 'glue';
  conf: Record<string, Template>;
  env: Record<string, Template>;
  jars: string[];
  pyFiles: string[];
  files: string[];
  archives: string[];
  packages: string[];
  /** The path of a requirements file, or its lines. */
  requirements?: string | string[];
}

/** What was declared, with a profile expanded. Sizes are in Spark's notation, such as `6g`. */
export interface Worker {
  cores?: number;
  memory?: string;
  memoryOverhead?: string;
  disk?: string;
}

export interface HiveProgram {
  kind: 'hive';
  query: string;
  initQueryFile?: string;
  /** Sent as `--hiveconf`. */
  conf: Record<string, Template>;
  /** Sent as `--hivevar`. */
  vars: Record<string, Template>;
}
