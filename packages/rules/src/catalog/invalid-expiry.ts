import type { Rule } from '@runyard/catalog';

export const invalidExpiry: Rule = {
  name: 'invalid-expiry',
  severity: 'error',
  description: '`expireAfter` takes partitions from readers once they are old, so it needs partitions and an age.',
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    expireAfter: 400d`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }
    expireAfter: 400d`,
  },
  job({ outputs }, { report }) {
    for (const { name, expireAfterMs, partition, partitionBy } of outputs) {
      const path = ['outputs', name, 'expireAfter'];
      if (expireAfterMs === 0)
        report(path, 'every partition would go as soon as it is published. Give an age, such as 400d.');
      else if (expireAfterMs !== undefined && partition.length + partitionBy.length === 0) {
        report(
          path,
          'this table has no partitions to expire. Give it a "partition", or use "retain" for its old versions.',
        );
      }
    }
  },
};
