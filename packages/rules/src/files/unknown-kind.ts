import type { Rule } from '@runyard/catalog';

export const unknownKind: Rule = {
  name: 'unknown-kind',
  severity: 'error',
  description:
    'A YAML document has no `kind`, or one other than `Catalog`, `Application` and `Job`. A file that a job ships ' +
    'with its code is not a definition.',
  failing: { files: { 'settings.yaml': 'threshold: 3' } },
  passing: { job: 'spark: { files: [settings.yaml] }', files: { 'settings.yaml': 'threshold: 3' } },
};
