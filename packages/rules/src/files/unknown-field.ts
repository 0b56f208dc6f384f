import type { Rule } from '@runyard/catalog';

export const unknownField: Rule = {
  name: 'unknown-field',
  severity: 'error',
  description: 'A field is not in the [schema](fields.md).',
  failing: { job: 'retires: 2' },
  passing: { job: 'retries: 2' },
};
