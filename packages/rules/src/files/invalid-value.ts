import type { Rule } from '@runyard/catalog';

export const invalidValue: Rule = {
  name: 'invalid-value',
  severity: 'error',
  description: 'A value has the wrong type or spelling, or is out of range. Only `true` and `false` are booleans.',
  failing: { job: 'suspend: no' },
  passing: { job: 'suspend: false' },
};
