import type { HiveProgram, SparkProgram, Worker } from '../model/job.ts';
import type { JobDefinition } from '../schema/job.ts';
import { declared } from './fields.ts';

export function resolveProgram({ name, spark, hive }: JobDefinition): SparkProgram | HiveProgram {
  if (hive) return { kind: 'hive', conf: {}, vars: {}, ...hive };
  if (!spark) throw new Error(`The schema let through ${name}, which has no program`);
  return {
    kind: 'spark',
    args: [],
    conf: {},
    env: {},
    jars: [],
    pyFiles: [],
    files: [],
    archives: [],
    packages: [],
    ...spark,
    driver: resolveWorker(spark.driver),
    executor: resolveWorker(spark.executor),
  };
}

function resolveWorker({ cores, memory, memoryOverhead, disk }: Worker = {}): Worker {
  return declared({
    cores,
    memory: inSparkNotation(memory),
    memoryOverhead: inSparkNotation(memoryOverhead),
    disk: inSparkNotation(disk),
  });
}

/** `6 GB` becomes `6g`. Only a disk may come without a unit. */
function inSparkNotation(size: string | undefined): string | undefined {
  return size && `${parseInt(size, 10)}${/[mgt]/.exec(size.toLowerCase())?.[0] ?? 'g'}`;
}
