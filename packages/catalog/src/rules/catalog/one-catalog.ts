import type { Rule } from '../rule.ts';

export const oneCatalog: Rule = {
  name: 'one-catalog',
  severity: 'error',
  description: 'The folder has no `kind: Catalog`, or more than one.',
  failing: {
    files: {
      'other.yaml': `
kind: Catalog
version: 1
name: other`,
    },
  },
  passing: { catalog: 'name: sensors' },
};
