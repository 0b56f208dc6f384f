import type { Rule } from '@runyard/catalog';
import { counted, DAY_MS } from '@runyard/core';
import { SPARK_KEY, workerKey } from '@runyard/emr';
import { isTrue, originOf } from '../properties.ts';
import { ROLES, workersOf } from './sizes.ts';

const FEWEST_CORES = 4;

export const serverlessStorage: Rule = {
  name: 'serverless-storage',
  severity: 'error',
  description:
    'Serverless storage does not work with workers of 1 or 2 vCPUs, streaming, a timeout over 24 hours or ' +
    'pre-initialized workers.',
  failing: { job: 'spark:\n  storage: serverless\n  executor: { cores: 2 }' },
  passing: { job: 'spark:\n  storage: serverless\n  executor: { cores: 4 }' },
  job(job, context) {
    const storage = originOf(job, context, SPARK_KEY.serverlessStorage);
    const sizing = workersOf(job, context);
    if (!storage || !isTrue(storage.value) || !sizing) return;
    const instead = 'or use "spark.storage: standard".';
    for (const role of ROLES) {
      if (sizing[role].vcpu >= FEWEST_CORES) continue;
      const cores = originOf(job, context, workerKey(role, 'cores'));
      (cores?.isOwn ? cores : storage).report(
        `serverless storage does not serve a worker of ${counted(sizing[role].vcpu, 'vCPU')}. Give the ${role} ${FEWEST_CORES} cores, ${instead}`,
      );
    }
    if (job.mode === 'streaming') {
      context.report(['mode'], `serverless storage does not serve a stream. Run it as a batch, ${instead}`);
    } else if (job.timeoutMs === 0 || (job.timeoutMs ?? 0) > DAY_MS) {
      context.report(
        ['timeout'],
        `serverless storage serves a run for 24 hours at most. Set "timeout: 24h", ${instead}`,
      );
    }
    if (Object.keys(context.application?.settings.initialCapacity ?? {}).length > 0) {
      storage.report(
        `serverless storage does not serve warm workers. Remove "initialCapacity" from "${job.application}", ${instead}`,
      );
    }
  },
};
