import type { Rule } from '@runyard/catalog';

export const duplicateKey: Rule = {
  name: 'duplicate-key',
  severity: 'error',
  description: 'A map has the same key twice, so one of the two values would be lost.',
  failing: {
    files: {
      'other.yaml': `
kind: Application
name: adhoc
releaseLabel: emr-7.12.0
releaseLabel: emr-7.13.0`,
    },
  },
  passing: {
    files: {
      'other.yaml': `
kind: Application
name: adhoc
releaseLabel: emr-7.13.0`,
    },
  },
};
