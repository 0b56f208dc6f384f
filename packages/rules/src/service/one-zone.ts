import type { Rule } from '@runyard/catalog';

export const oneZone: Rule = {
  name: 'one-zone',
  severity: 'warning',
  awsOnly: true,
  description:
    'A subnet lies in one availability zone, so an application with a single subnet stops when that zone fails or ' +
    "has no capacity. A subnet's zone cannot be known offline, so two subnets pass.",
  failing: { application: 'networkConfiguration:\n  subnetIds: [subnet-0a1b2c3d]' },
  passing: { application: 'networkConfiguration:\n  subnetIds: [subnet-0a1b2c3d, subnet-4e5f6a7b]' },
  application({ settings }, { report }) {
    if (new Set(settings.networkConfiguration?.subnetIds).size !== 1) return;
    report(['networkConfiguration', 'subnetIds'], 'one subnet is one availability zone. Add a subnet in another zone.');
  },
};
