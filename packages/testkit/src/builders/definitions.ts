// Definitions as users write them, with a default for everything that a test leaves out.
import type {
  ApplicationDefinition,
  EnvironmentDefinition,
  InputDefinition,
  JobDefinition,
  OutputDefinition,
  SparkDefinition,
} from '@runyard/catalog';

/** An entry of `inputs` or `outputs`, with its key. */
type Named<Definition> = Definition & { name: string };

export function anAwsEnvironment(fields: EnvironmentDefinition = {}): EnvironmentDefinition {
  return {
    account: '123456789012',
    region: 'us-east-1',
    state: 's3://acme-runyard/prod/',
    warehouse: 's3://acme-lake/warehouse/',
    executionRole: 'arn:aws:iam::123456789012:role/sensor-jobs',
    wakeUps: true,
    ...fields,
  };
}

export function anApplication(fields: Partial<ApplicationDefinition> = {}): ApplicationDefinition {
  return { kind: 'Application', name: 'etl', releaseLabel: 'emr-7.12.0', ...fields };
}

export interface JobOptions extends Partial<Omit<JobDefinition, 'schedule' | 'inputs' | 'outputs' | 'spark'>> {
  schedule?: string | JobDefinition['schedule'];
  inputs?: Named<InputDefinition>[];
  outputs?: Named<OutputDefinition>[];
  spark?: Partial<SparkDefinition>;
}

/**
 * By default `sensor-status`: manual, with the one output `anOutput()`. Its script is given every location, and runs
 * on a driver and one executor of one vCPU each.
 */
export function aJob({
  schedule,
  inputs = [],
  outputs = [anOutput()],
  spark,
  ...fields
}: JobOptions = {}): JobDefinition {
  const program = {
    entryPoint: 'main.py',
    args: locationArguments(inputs, outputs),
    driver: { cores: 1, memory: '2g' },
    executor: { cores: 1, memory: '2g' },
    conf: { 'spark.dynamicAllocation.maxExecutors': '1' },
    ...spark,
  };
  return {
    kind: 'Job',
    name: 'sensor-status',
    application: 'etl',
    schedule: typeof schedule === 'string' ? { cron: schedule } : schedule,
    inputs: byName(inputs),
    outputs: byName(outputs),
    spark: fields.hive ? undefined : program,
    ...fields,
  };
}

function locationArguments(inputs: Named<InputDefinition>[], outputs: Named<OutputDefinition>[]): string[] {
  return [
    ...inputs.flatMap(({ name, runs }) => [`--input-${name}`, `\${{ inputs.${name}.location${runs ? 's' : ''} }}`]),
    ...outputs.flatMap(({ name }) => [`--output-${name}`, `\${{ outputs.${name}.location }}`]),
  ];
}

function byName<Definition>(entries: Named<Definition>[]): Record<string, Omit<Named<Definition>, 'name'>> {
  return Object.fromEntries(entries.map(({ name, ...definition }) => [name, definition]));
}

/** For `partition`, on an output or an input. */
export const BY_DAY = { dt: '${{ run.date }}' };

/** Those of `anOutput()`. */
export const COLUMNS = { status: 'string', readings: 'bigint' };

export type OutputOptions = Partial<Named<OutputDefinition>>;

/** By default `status`: the unpartitioned Parquet table `gold.sensor_status`. */
export function anOutput(fields: OutputOptions = {}): Named<OutputDefinition> {
  return { name: 'status', table: 'gold.sensor_status', columns: COLUMNS, ...fields };
}

/** Reads the producer's first output, with the same partition. */
export function anInput(producer: JobDefinition, fields: Partial<Named<InputDefinition>> = {}): Named<InputDefinition> {
  const found = Object.entries(producer.outputs ?? {}).find(([, { table }]) => table === (fields.table ?? table));
  if (!found) throw new Error(`${producer.name} has no such output`);
  const [name, { table, partition }] = found;
  return { name, table, partition: fields.runs ? undefined : partition, ...fields };
}

export function anOutsideInput(fields: Partial<Named<InputDefinition>> = {}): Named<InputDefinition> {
  return { name: 'raw', location: 's3://acme-raw/readings/', format: 'csv', ...fields };
}
