import type { Rule } from '@runyard/catalog';

export const yamlSyntax: Rule = {
  name: 'yaml-syntax',
  severity: 'error',
  description:
    'The file is not YAML, or not the YAML that was meant: a tab, an unquoted `*` or `@`, a bare `${{ }}` or a ' +
    'comma inside brackets.',
  failing: { files: { 'other.yaml': 'schedule: */5 * * * *' } },
  passing: { job: 'schedule: "*/5 * * * *"' },
};
