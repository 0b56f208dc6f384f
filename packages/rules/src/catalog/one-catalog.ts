import type { Rule } from '@runyard/catalog';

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
