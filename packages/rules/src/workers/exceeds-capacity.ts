import type { Rule } from '@runyard/catalog';
import { capacityOf } from '@runyard/emr';
import { checkAgainst } from './sizes.ts';

const application = 'maximumCapacity: { cpu: 16, memory: 64GB }';

export const exceedsCapacity: Rule = {
  name: 'exceeds-capacity',
  severity: 'error',
  description:
    "A job's driver and its fewest executors do not fit its application's `maximumCapacity`, in vCPUs, memory or " +
    'disk. If only the executors that it starts with do not fit, it is a warning: the run waits for them.',
  failing: { application, job: 'spark:\n  executor: { cores: 16, memory: 64g }' },
  passing: { application, job: 'spark:\n  executor: { cores: 8, memory: 28g }' },
  job(job, context) {
    const { application } = context;
    if (!application?.settings.maximumCapacity) return;
    checkAgainst(job, context, {
      limits: capacityOf(application),
      limit: `the maximumCapacity of "${application.name}"`,
    });
  },
};
