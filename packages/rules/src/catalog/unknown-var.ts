import type { Rule } from '@runyard/catalog';

export const unknownVar: Rule = {
  name: 'unknown-var',
  severity: 'error',
  description: 'An expression names a var that one of the environments lacks.',
  failing: { job: 'spark: { args: ["${{ vars.raw }}"] }' },
  passing: { catalog: 'vars: { raw: s3://acme-raw }', job: 'spark: { args: ["${{ vars.raw }}"] }' },
};
