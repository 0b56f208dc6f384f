// Resolved definitions, as `loadCatalog` would give them, with a default for everything that a test leaves out.
import type {
  Application,
  ApplicationSettings,
  AwsEnvironment,
  Catalog,
  CatalogInput,
  Environment,
  Input,
  Job,
  LocalEnvironment,
  Output,
  OutsideInput,
  Schedule,
  SparkProgram,
} from '@runyard/catalog';
import { columnsOf } from './parquet.ts';

export interface CatalogOptions {
  name?: string;
  renamedFrom?: string;
  environment?: Environment;
  /** Default: one for each name that a job uses. */
  applications?: Application[];
  /** Producers first. */
  jobs?: Job[];
}

export function aCatalog({ jobs = [aJob()], applications, ...rest }: CatalogOptions = {}): Catalog {
  const used = applications ?? [...new Set(jobs.map((job) => job.application))].map((name) => anApplication({ name }));
  const resolved = new Map<string, Job>();
  for (const job of jobs) {
    const first = job.inputs.find((input) => input.kind === 'catalog');
    const producer = job.trigger === 'inputs' && first ? resolved.get(first.producer) : undefined;
    resolved.set(job.name, producer ? { ...job, schedule: producer.schedule, timezone: producer.timezone } : job);
  }
  return {
    name: 'sensors',
    environment: anAwsEnvironment(),
    ...rest,
    applications: new Map(used.map((application) => [application.name, application])),
    jobs: resolved,
  };
}

export function anAwsEnvironment(fields: Partial<AwsEnvironment> = {}): AwsEnvironment {
  return {
    kind: 'aws',
    name: 'prod',
    account: '123456789012',
    region: 'us-east-1',
    state: 's3://acme-runyard/prod/',
    warehouse: 's3://acme-lake/warehouse/',
    executionRole: 'arn:aws:iam::123456789012:role/sensor-jobs',
    databasePrefix: '',
    limits: {},
    vars: {},
    alerts: [],
    wakeUps: true,
    ...fields,
  };
}

/** `home` ends in `/`. */
export function aLocalEnvironment(home: string, fields: Partial<LocalEnvironment> = {}): LocalEnvironment {
  return {
    kind: 'local',
    name: 'local',
    home,
    state: `${home}state/`,
    warehouse: `${home}warehouse/`,
    databasePrefix: '',
    limits: {},
    vars: {},
    alerts: [],
    ...fields,
  };
}

export type ApplicationOptions = Partial<Omit<Application, 'settings'>> & { settings?: Partial<ApplicationSettings> };

export function anApplication({ name = 'etl', settings, ...rest }: ApplicationOptions = {}): Application {
  return {
    name,
    adopt: false,
    source: { file: `jobs/${name}.yaml`, line: 1 },
    tags: {},
    settings: { releaseLabel: 'emr-7.12.0', type: 'SPARK', ...settings },
    ...rest,
  };
}

export interface JobOptions extends Partial<Omit<Job, 'schedule'>> {
  schedule?: string | (Partial<Schedule> & { cron: string });
  spark?: Partial<SparkProgram>;
}

/** By default `sensor-status`: manual, with the one output `anOutput()`. Its script is given every location. */
export function aJob({ name = 'sensor-status', schedule, spark, ...rest }: JobOptions = {}): Job {
  const { inputs = [], outputs = [anOutput()] } = rest;
  const resolved = schedule === undefined ? undefined : aSchedule(schedule, outputs);
  return {
    name,
    source: { file: `jobs/${name}/job.yaml`, line: 1 },
    folder: `/repository/jobs/${name}`,
    tags: {},
    application: 'etl',
    mode: 'batch',
    trigger: resolved ? 'schedule' : 'manual',
    schedule: resolved,
    timezone: resolved?.timezone ?? 'UTC',
    suspend: false,
    inputs,
    outputs,
    program: aSparkProgram({ args: locationArguments(inputs, outputs), ...spark }),
    retries: 0,
    retryDelayMs: 60_000,
    ...rest,
  };
}

function aSchedule(given: NonNullable<JobOptions['schedule']>, outputs: Output[]): Schedule {
  const { start, ...fields } = typeof given === 'string' ? { cron: given, start: undefined } : given;
  const keyedByRun = outputs.some(({ partition }) => partition.some(({ value }) => value.includes('run.')));
  return {
    timezone: 'UTC',
    catchUp: keyedByRun ? 'all' : 'latest',
    ...fields,
    ...(start !== undefined && { start: new Date(start).toISOString() }),
  };
}

function locationArguments(inputs: Input[], outputs: Output[]): string[] {
  return [
    ...inputs.flatMap((input) => {
      const field = input.kind === 'catalog' && input.runs ? 'locations' : 'location';
      return [`--input-${input.name}`, `\${{ inputs.${input.name}.${field} }}`];
    }),
    ...outputs.flatMap(({ name }) => [`--output-${name}`, `\${{ outputs.${name}.location }}`]),
  ];
}

/** A driver and one executor, of one vCPU each. */
function aSparkProgram(fields: Partial<SparkProgram> = {}): SparkProgram {
  return {
    kind: 'spark',
    entryPoint: 'main.py',
    args: [],
    driver: { cores: 1, memory: '2g' },
    executor: { cores: 1, memory: '2g' },
    conf: { 'spark.dynamicAllocation.maxExecutors': '1' },
    env: {},
    jars: [],
    pyFiles: [],
    files: [],
    archives: [],
    packages: [],
    ...fields,
  };
}

/** For `partition`, on an output or an input. */
export const BY_DAY = { dt: '${{ run.date }}' };

export interface OutputOptions extends Partial<Omit<Output, 'partition' | 'partitionBy' | 'columns'>> {
  partition?: Record<string, string>;
  partitionBy?: string[];
  /** As a definition writes them, so the types of partition keys go here too. `null` declares none. */
  columns?: Record<string, string> | null;
}

/** By default `status`: the unpartitioned Parquet table `gold.sensor_status`. */
export function anOutput({ partition = {}, partitionBy = [], columns, ...rest }: OutputOptions = {}): Output {
  const types = columns === undefined ? { status: 'string', readings: 'bigint' } : columns;
  const key = (name: string) => ({ name, type: types?.[name] ?? 'string' });
  const keys = [...Object.keys(partition), ...partitionBy];
  return {
    name: 'status',
    table: 'gold.sensor_status',
    format: 'parquet',
    ...(rest.format === 'csv' && { csv: { header: false, sep: ',' } }),
    partition: Object.entries(partition).map(([name, value]) => ({ key: key(name), value })),
    partitionBy: partitionBy.map(key),
    ...(types && { columns: columnsOf(types).filter(({ name }) => !keys.includes(name)) }),
    replace: 'all',
    allowEmpty: false,
    allowBreakingChange: false,
    adopt: false,
    checks: [],
    retain: { versions: 3, forMs: 7 * 86_400_000 },
    ...rest,
  };
}

/** Reads the producer's first output, with the same partition. */
export function anInput(producer: Job, fields: Partial<CatalogInput> = {}): CatalogInput {
  const output = producer.outputs.find(({ table }) => fields.table === undefined || table === fields.table);
  if (output === undefined) throw new Error(`${producer.name} has no such output`);
  const partition = fields.runs ? [] : output.partition.map(({ key, value }) => [key.name, value] as const);
  return {
    kind: 'catalog',
    name: output.name,
    table: output.table,
    producer: producer.name,
    partition: Object.fromEntries(partition),
    ...fields,
  };
}

export function anOutsideInput(fields: Partial<OutsideInput> = {}): OutsideInput {
  return { kind: 'outside', name: 'raw', location: 's3://acme-raw/readings/', format: 'csv', options: {}, ...fields };
}
