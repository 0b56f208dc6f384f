import type { Rule } from '@runyard/catalog';
import { SPARK_KEY } from '@runyard/emr';
import { originOf } from '../properties.ts';

const job = 'spark:\n  packages: [org.postgresql:postgresql:42.7.4]';

export const packagesWithoutVpc: Rule = {
  name: 'packages-without-vpc',
  severity: 'warning',
  awsOnly: true,
  description:
    'Without a VPC, workers cannot reach the internet, and so no Maven repository. The job still works in `local`, ' +
    'which hides the fault until it is deployed.',
  failing: { job },
  passing: { job, application: 'networkConfiguration:\n  subnetIds: [subnet-0a1b2c3d, subnet-4e5f6a7b]' },
  job(job, context) {
    const { application, about, report } = context;
    if (!application || job.program.kind !== 'spark' || application.settings.networkConfiguration?.subnetIds?.length)
      return;
    const property = originOf(job, context, SPARK_KEY.packages);
    const hasField = job.program.packages.length > 0;
    if (!(hasField || property?.value) || about(application).isDamaged(['networkConfiguration'])) return;
    const message = `"${application.name}" has no VPC, so it cannot download packages. Put the JARs in S3 and list them under "jars", or give it a "networkConfiguration" with a way out.`;
    if (hasField) report(['spark', 'packages'], message);
    else property?.report(message, { at: 'key' });
  },
};
