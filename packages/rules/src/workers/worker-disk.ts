import type { Rule } from '@runyard/catalog';
import { workerKey } from '@runyard/emr';
import { originOf } from '../properties.ts';
import { diskProblem } from './disks.ts';
import { ROLES, workersOf } from './sizes.ts';

export const workerDisk: Rule = {
  name: 'worker-disk',
  severity: 'error',
  description: 'A standard disk has 20 to 200 GB, and a shuffle-optimized one 20 to 2,000 GB.',
  failing: { job: 'spark:\n  executor: { disk: 500g }' },
  passing: { job: 'spark:\n  storage: shuffleOptimized\n  executor: { disk: 500g }' },
  job(job, context) {
    const sizing = workersOf(job, context);
    for (const role of ROLES) {
      const problem = sizing && diskProblem(sizing[role], '"spark.storage: shuffleOptimized"');
      if (problem && !context.isDamaged(['spark', 'storage']))
        originOf(job, context, workerKey(role, 'disk'))?.report(problem);
    }
  },
};
