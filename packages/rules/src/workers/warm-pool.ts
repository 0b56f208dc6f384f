import type { Resources, Rule } from '@runyard/catalog';
import { counted } from '@runyard/core';
import { capacityOf, warmPoolOf, WORKER_SIZES, workerMemoryGb } from '@runyard/emr';
import { diskProblem } from './disks.ts';
import { CORES_IN_WORDS, excessOf } from './sizes.ts';

const poolOf = (memory: string): string => `
initialCapacity:
  Driver:
    workerCount: 1
    workerConfiguration: { cpu: 4, memory: ${memory} }`;

export const warmPool: Rule = {
  name: 'warm-pool',
  severity: 'error',
  description:
    'Pre-initialized workers must have a size that exists, with the overhead counted in, and together they must fit ' +
    "the application's `maximumCapacity`. Past the environment's `limits.vcpu` it is a warning.",
  failing: { application: poolOf('32GB') },
  passing: { application: poolOf('16GB') },
  application(application, { environment, report }) {
    const types = Object.keys(application.settings.initialCapacity ?? {});
    const total: Resources = { vcpu: 0, memoryGb: 0, diskGb: 0 };
    for (const [index, pool] of warmPoolOf(application).entries()) {
      const path = ['initialCapacity', types[index] ?? '', 'workerConfiguration'];
      const memory = memoryProblem(pool);
      const disk = diskProblem(pool, '"diskType: SHUFFLE_OPTIMIZED"');
      if (!(pool.vcpu in WORKER_SIZES))
        report([...path, 'cpu'], `no worker has ${pool.vcpu} vCPUs: use ${CORES_IN_WORDS}.`);
      if (memory) report([...path, 'memory'], memory);
      if (disk) report([...path, 'disk'], disk);
      total.vcpu += pool.count * pool.vcpu;
      total.memoryGb += pool.count * pool.memoryGb;
      total.diskGb += pool.count * pool.diskGb;
    }
    const overCapacity = excessOf(total, capacityOf(application));
    const excess = overCapacity ?? excessOf(total, environment.limits);
    if (!excess) return;
    const limit = overCapacity ? 'maximumCapacity' : `limits.vcpu of "${environment.name}"`;
    report(
      ['initialCapacity'],
      `the warm workers take ${excess.needed}, and ${limit} allows ${excess.allowed}. Keep fewer, or raise the limit.`,
      // The limit may be only this catalog's share of the account's quota.
      overCapacity ? {} : { severity: 'warning' },
    );
  },
};

function memoryProblem({ vcpu, memoryGb }: Resources): string | undefined {
  const size = WORKER_SIZES[vcpu];
  if (!size || workerMemoryGb(vcpu, memoryGb) === memoryGb) return undefined;
  const { minGb, maxGb, stepGb } = size;
  const steps = stepGb === 1 ? '' : ` in steps of ${stepGb}`;
  const choices = stepGb === undefined ? '60, 120 or 244 GB' : `${minGb} to ${maxGb} GB${steps}`;
  return `no worker of ${counted(vcpu, 'vCPU')} has ${memoryGb} GB: use ${choices}.`;
}
