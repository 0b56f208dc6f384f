import type { Resources } from '../../model/application.ts';
import { limitsFor, warmPoolOf } from '../../sizing/capacity.ts';
import { WORKER_SIZES, workerMemoryGb } from '../../sizing/workers.ts';
import type { Rule } from '../rule.ts';
import { diskProblem } from './disks.ts';
import { CORES_IN_WORDS, excessOf, vcpus } from './sizes.ts';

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
    "the application's `maximumCapacity` and the environment's `limits.vcpu`.",
  failing: { application: poolOf('32GB') },
  passing: { application: poolOf('16GB') },
  application(application, { catalog, report }) {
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
    const excess = excessOf(total, limitsFor(catalog, application));
    if (!excess) return;
    const isQuota = excess.resource === 'vcpu' && excess.allowed === catalog.environment.limits.vcpu;
    const limit = isQuota ? `limits.vcpu of "${catalog.environment.name}"` : 'maximumCapacity';
    report(
      ['initialCapacity'],
      `the warm workers take ${excess.needed}, and ${limit} allows ${excess.allowed}. Keep fewer, or raise the limit.`,
    );
  },
};

function memoryProblem({ vcpu, memoryGb }: Resources): string | undefined {
  const size = WORKER_SIZES[vcpu];
  if (!size || workerMemoryGb(vcpu, memoryGb) === memoryGb) return undefined;
  const { minGb, maxGb, stepGb } = size;
  const steps = stepGb === 1 ? '' : ` in steps of ${stepGb}`;
  const choices = stepGb === undefined ? '60, 120 or 244 GB' : `${minGb} to ${maxGb} GB${steps}`;
  return `no worker of ${vcpus(vcpu)} has ${memoryGb} GB: use ${choices}.`;
}
