import type { Rule } from '@runyard/catalog';
import { WORKER_SIZES, workerKey } from '@runyard/emr';
import { originOf } from '../properties.ts';
import { CORES_IN_WORDS, ROLES, workersOf } from './sizes.ts';

export const workerCores: Rule = {
  name: 'worker-cores',
  severity: 'error',
  description: `A worker has ${CORES_IN_WORDS} vCPUs, and no other number.`,
  failing: { job: 'spark:\n  executor: { cores: 6 }' },
  passing: { job: 'spark:\n  executor: { cores: 8 }' },
  job(job, context) {
    const sizing = workersOf(job, context);
    for (const role of ROLES) {
      const vcpu = sizing?.[role].vcpu;
      if (vcpu === undefined || vcpu in WORKER_SIZES) continue;
      originOf(job, context, workerKey(role, 'cores'))?.report(`no worker has ${vcpu} vCPUs: use ${CORES_IN_WORDS}.`);
    }
  },
};
