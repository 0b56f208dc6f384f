import {
  applicationOf,
  type Catalog,
  type Job,
  type Resources,
  type SparkProgram,
  type Template,
} from '@runyard/catalog';
import { propertiesOf, SPARK_DEFAULTS, sparkDefaultsOf } from '../classifications.ts';
import { ENV_PREFIX, GLUE_METASTORE, SPARK_KEY, WORKER_FIELDS, workerKey } from '../spark-keys.ts';
import { executorsThatFit, limitsFor } from './capacity.ts';
import { parseCount, STANDARD_DISK_GB, workerShape } from './workers.ts';

type Conf = Record<string, Template>;

const EXECUTORS_BY_SIZE = { small: 50, medium: 200, large: 500 } as const;
export const DEFAULT_EXECUTORS = 3;

/** Every Spark setting that a job runs with, whichever level sets it. A Hive job has none. */
export function effectiveConf(catalog: Catalog, job: Job): Conf {
  if (job.program.kind !== 'spark') return {};
  return { ...inheritedConf(catalog, job), ...ownConf(catalog, job, job.program) };
}

/** What lies below the job's `--conf`: its own `spark-defaults`, or its application's. */
export function inheritedConf(catalog: Catalog, job: Job): Conf {
  return sparkDefaultsOf(applicationOf(catalog, job).settings, job.configurationOverrides);
}

/** What the job sends as `--conf`: its fields as Spark settings. A key in `conf` wins over the field for it. */
export function ownConf(catalog: Catalog, job: Job, program: SparkProgram): Conf {
  const inherited = inheritedConf(catalog, job);
  const declared = {
    ...workerConf(program),
    ...storageConf(program, inherited),
    ...environmentConf(program),
    ...program.conf,
  };
  const setByJob = {
    ...propertiesOf(SPARK_DEFAULTS, job.configurationOverrides?.applicationConfiguration),
    ...declared,
  };
  const conf = { ...inherited, ...declared };
  if (!isDynamic(conf)) return declared;

  const added: Conf = {};
  if (program.size && !(SPARK_KEY.maxExecutors in setByJob)) {
    const room = roomForExecutors(conf, limitsFor(catalog, applicationOf(catalog, job)));
    added[SPARK_KEY.maxExecutors] = String(Math.max(1, Math.min(EXECUTORS_BY_SIZE[program.size], room)));
  }
  return { ...declared, ...added, ...lowerCountsToCap({ ...conf, ...added }, setByJob) };
}

export function isDynamic(conf: Conf): boolean {
  return conf[SPARK_KEY.dynamic]?.trim().toLowerCase() !== 'false';
}

function workerConf(program: SparkProgram): Conf {
  const conf: Conf = {};
  for (const role of ['driver', 'executor'] as const) {
    for (const field of WORKER_FIELDS) {
      const value = program[role][field];
      if (value !== undefined) conf[workerKey(role, field)] = String(value);
    }
  }
  return conf;
}

function storageConf(program: SparkProgram, inherited: Conf): Conf {
  const { storage } = program;
  if (storage === undefined) return {};
  if (storage === 'serverless') return { [SPARK_KEY.serverlessStorage]: 'true' };
  const type = storage === 'standard' ? 'standard' : 'shuffle_optimized';
  const driverNeedsIt = workerShape(workerConf(program), 'driver').diskGb > STANDARD_DISK_GB.max;
  return {
    [workerKey('executor', 'disk.type')]: type,
    ...(driverNeedsIt && { [workerKey('driver', 'disk.type')]: type }),
    ...(SPARK_KEY.serverlessStorage in inherited && { [SPARK_KEY.serverlessStorage]: 'false' }),
  };
}

function environmentConf({ metastore, env }: SparkProgram): Conf {
  const conf: Conf = metastore === 'glue' ? { [SPARK_KEY.metastore]: GLUE_METASTORE } : {};
  for (const [name, value] of Object.entries(env)) {
    conf[ENV_PREFIX.driver + name] = value;
    conf[ENV_PREFIX.executor + name] = value;
  }
  return conf;
}

function roomForExecutors(conf: Conf, limits: Partial<Resources>): number {
  return executorsThatFit(workerShape(conf, 'driver'), workerShape(conf, 'executor'), limits);
}

/** Spark refuses to start with more executors than its cap, and the service's default is three. */
function lowerCountsToCap(conf: Conf, setByJob: Conf): Conf {
  const cap = parseCount(conf[SPARK_KEY.maxExecutors]);
  if (cap === undefined) return {};
  const asked = parseCount(setByJob[SPARK_KEY.initialExecutors] ?? setByJob[SPARK_KEY.instances]);
  const start = String(Math.min(cap, Math.max(asked ?? cap, parseCount(conf[SPARK_KEY.minExecutors]) ?? 1)));
  const defaults = {
    [SPARK_KEY.minExecutors]: 0,
    [SPARK_KEY.initialExecutors]: DEFAULT_EXECUTORS,
    [SPARK_KEY.instances]: DEFAULT_EXECUTORS,
  };
  const tooHigh = Object.entries(defaults).filter(
    ([key, count]) => !(key in setByJob) && (parseCount(conf[key]) ?? count) > cap,
  );
  return Object.fromEntries(tooHigh.map(([key]) => [key, start]));
}
