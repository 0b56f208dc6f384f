import type { Rule } from '@runyard/catalog';
import { workersOf } from './sizes.ts';

export const noExecutorCap: Rule = {
  name: 'no-executor-cap',
  severity: 'warning',
  awsOnly: true,
  description:
    'By default a job takes as many executors as it can use, so one bad input can starve the other jobs and run up ' +
    "the bill. Where the application's `maximumCapacity` bounds it, this is a hint.",
  failing: { job: 'spark: { size: null }' },
  passing: { job: 'spark: { size: small }' },
  job(job, context) {
    const { application, isDamaged, report } = context;
    const sizing = workersOf(job, context);
    if (!application || !sizing || sizing.maxExecutors !== undefined) return;
    if (isDamaged(['spark', 'size']) || context.about(application).isDamaged(['maximumCapacity'])) return;
    const isBounded = application.settings.maximumCapacity !== undefined;
    report(
      ['spark'],
      `nothing caps this job's executors${isBounded ? ` short of all of "${application.name}"` : ''}. Set "spark.size: small", here or under "defaults".`,
      isBounded ? { severity: 'hint' } : {},
    );
  },
};
