import { applicationOf, type Catalog, type HiveProgram, type Job, type Resources } from '@runyard/catalog';
import { classifiedSettings, HIVE_SITE } from '../classifications.ts';
import { SPARK_KEY, workerKey } from '../spark-keys.ts';
import { DEFAULT_EXECUTORS, effectiveConf, isDynamic } from './settings.ts';
import { parseCount, type WorkerShape, workerShape } from './workers.ts';

/** The workers that a job run asks for. */
export interface Sizing {
  driver: WorkerShape;
  executor: WorkerShape;
  dynamic: boolean;
  minExecutors: number;
  /** How many it starts with. */
  initialExecutors: number;
  /** Left out where nothing caps them. Without dynamic allocation it is the fixed count. */
  maxExecutors?: number;
}

export function sizingOf(catalog: Catalog, job: Job): Sizing {
  const conf = job.program.kind === 'hive' ? hiveAsSpark(catalog, job, job.program) : effectiveConf(catalog, job);
  const workers = { driver: workerShape(conf, 'driver'), executor: workerShape(conf, 'executor') };
  const instances = parseCount(conf[SPARK_KEY.instances]) ?? DEFAULT_EXECUTORS;
  if (!isDynamic(conf)) {
    return {
      ...workers,
      dynamic: false,
      minExecutors: instances,
      initialExecutors: instances,
      maxExecutors: instances,
    };
  }
  const minExecutors = parseCount(conf[SPARK_KEY.minExecutors]) ?? 0;
  const initial = parseCount(conf[SPARK_KEY.initialExecutors]) ?? DEFAULT_EXECUTORS;
  const maxExecutors = parseCount(conf[SPARK_KEY.maxExecutors]);
  return {
    ...workers,
    dynamic: true,
    minExecutors,
    // Spark starts with the largest of the three.
    initialExecutors: Math.max(minExecutors, initial, instances),
    ...(maxExecutors !== undefined && { maxExecutors }),
  };
}

/** What admission sets aside for a job run: its driver and its cap of executors or, with no cap, those it starts with. */
export function reservationOf(catalog: Catalog, job: Job): Resources {
  const sizing = sizingOf(catalog, job);
  return resourcesOf(sizing, sizing.maxExecutors ?? sizing.initialExecutors);
}

/** The driver and that many executors. */
export function resourcesOf({ driver, executor }: Sizing, executors: number): Resources {
  return {
    vcpu: driver.vcpu + executors * executor.vcpu,
    memoryGb: driver.memoryGb + executors * executor.memoryGb,
    diskGb: driver.diskGb + executors * executor.diskGb,
  };
}

/** A Hive job counts as its driver and one Tez task, each a default worker unless it says otherwise. */
function hiveAsSpark(catalog: Catalog, job: Job, program: HiveProgram): Record<string, string> {
  const site = classifiedSettings(HIVE_SITE, applicationOf(catalog, job).settings, job.configurationOverrides);
  const hive = { ...site, ...program.conf };
  const conf = {
    [workerKey('driver', 'cores')]: hive['hive.driver.cores'],
    [workerKey('driver', 'memory')]: hive['hive.driver.memory'],
    [workerKey('executor', 'cores')]: hive['hive.tez.cpu.vcores'],
    [workerKey('executor', 'memory')]: hive['hive.tez.container.size'],
    [SPARK_KEY.initialExecutors]: '1',
    [SPARK_KEY.instances]: '1',
  };
  return Object.fromEntries(Object.entries(conf).filter((entry): entry is [string, string] => entry[1] !== undefined));
}
