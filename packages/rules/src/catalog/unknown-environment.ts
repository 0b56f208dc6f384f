import type { Rule } from '@runyard/catalog';

export const unknownEnvironment: Rule = {
  name: 'unknown-environment',
  severity: 'error',
  description: 'An override is for an environment that the catalog does not have.',
  failing: { job: 'environments: { prd: { retries: 2 } }' },
  passing: { job: 'environments: { prod: { retries: 2 } }' },
};
