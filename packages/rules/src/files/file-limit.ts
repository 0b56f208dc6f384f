import type { Rule } from '@runyard/catalog';

export const fileLimit: Rule = {
  name: 'file-limit',
  severity: 'error',
  description:
    'A YAML file is larger than 4 MiB, holds over 20,000 documents, nests deeper than 40 levels, or has aliases that add more than 4 MiB once ' +
    'written out.',
  failing: {
    files: { 'other.yaml': 'args: [[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]]' },
  },
  passing: { job: 'spark: { args: [--verbose] }' },
};
