import type { Rule } from '@runyard/catalog';

export const missingField: Rule = {
  name: 'missing-field',
  severity: 'error',
  description: 'A required field is missing, once defaults and overrides are merged.',
  failing: { job: 'outputs: { status: { format: parquet } }' },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs: { status: { table: gold.status } }`,
  },
};
