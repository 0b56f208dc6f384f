import type { Rule } from '@runyard/catalog';
import { capacityOf } from '@runyard/emr';
import { checkAgainst, workersOf } from './sizes.ts';

const catalog = 'environments:\n  prod:\n    limits: { vcpu: 16 }';

export const exceedsQuota: Rule = {
  name: 'exceeds-quota',
  severity: 'error',
  description:
    "A job's driver and its fewest executors need more vCPUs than the environment's `limits.vcpu`. If it can only " +
    "grow past them, it is a warning: beyond the account's quota a run may fail rather than wait.",
  failing: { catalog, job: 'spark:\n  executor: compute' },
  passing: { catalog, job: 'spark:\n  executor: { cores: 8, memory: 28g }' },
  job(job, context) {
    const { application, environment } = context;
    const { vcpu } = environment.limits;
    // An application that keeps within the quota stops its jobs first.
    if (vcpu === undefined || !application || (capacityOf(application).vcpu ?? Infinity) <= vcpu) return;
    const limit = `limits.vcpu of "${environment.name}"`;
    checkAgainst(job, context, { limits: { vcpu }, limit, most: workersOf(job, context)?.maxExecutors });
  },
};
