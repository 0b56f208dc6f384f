import type { Rule } from '@runyard/catalog';
import { counted } from '@runyard/core';
import {
  effectiveConf,
  type Role,
  SPARK_KEY,
  WORKER_SIZES,
  workerKey,
  type WorkerShape,
  workerShape,
} from '@runyard/emr';
import { nearestOrigin } from '../properties.ts';
import { ROLES, workersOf } from './sizes.ts';

export const workerMemory: Rule = {
  name: 'worker-memory',
  severity: 'error',
  description:
    'A worker holds the heap and its overhead, by default a tenth and at least 384 MB. The largest heaps that fit ' +
    'are 7g on 1 vCPU, 14g on 2, 27g on 4, 54g on 8 and 109g on 16. On 32 vCPUs the sum must come within 8 GB below ' +
    '60, 120 or 244 GB. The default heap of 14g stays when only `cores` is set.',
  failing: { job: 'spark:\n  executor: { cores: 4, memory: 28g }' },
  passing: { job: 'spark:\n  executor: { cores: 4, memory: 27g }' },
  job(job, context) {
    const sizing = workersOf(job, context);
    for (const role of ROLES) {
      const worker = sizing?.[role];
      if (!worker || worker.fits || !(worker.vcpu in WORKER_SIZES)) continue;
      const keys = (['memory', 'cores', 'memoryOverhead'] as const).map((field) => workerKey(role, field));
      const origin = nearestOrigin(job, context, [
        ...keys,
        `spark.${role}.memoryOverheadFactor`,
        SPARK_KEY.overheadFactor,
      ]);
      origin?.report(explain(effectiveConf(context.catalog, job), role, worker));
    }
  },
};

function explain(conf: Record<string, string>, role: Role, { vcpu, heapMb }: WorkerShape): string {
  const fitsWith = (field: 'memory' | 'cores', value: string): boolean =>
    workerShape({ ...conf, [workerKey(role, field)]: value }, role).fits;
  const heaps = Array.from({ length: WORKER_SIZES[vcpu]?.maxGb ?? 0 }, (_, at) => at + 1);
  const fitting = heaps.filter((gb) => fitsWith('memory', `${gb}g`));
  // Only a worker of 32 vCPUs has more than one range of heaps. The top of a range wastes nothing.
  const tops = fitting.filter((gb) => !fitting.includes(gb + 1)).map((gb) => `${gb}g`);
  const cores = Object.keys(WORKER_SIZES).find((count) => fitsWith('cores', count));

  const declared = conf[workerKey(role, 'memory')];
  const heap = declared ?? `the default memory of ${heapMb / 1024}g`;
  const memory = tops.length === 0 ? 'less overhead' : `${declared ? '' : 'a memory of '}${tops.join(' or ')}`;
  return `${heap} plus overhead does not fit ${counted(vcpu, 'vCPU')}: use ${memory}${cores ? `, or ${cores} cores` : ''}.`;
}
