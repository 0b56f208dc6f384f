import { quotedList, type Rule } from '@runyard/catalog';

const NEEDED_ON_AWS = ['account', 'region', 'state', 'warehouse', 'executionRole'];
const ONLY_ON_AWS = [...NEEDED_ON_AWS, 'wakeUps', 'databasePrefix'];

export const environmentFields: Rule = {
  name: 'environment-fields',
  severity: 'error',
  description: 'An AWS environment lacks a field that it needs, or `local` has one that only AWS can use.',
  failing: { catalog: 'environments: { staging: { region: us-east-1 } }' },
  passing: { catalog: 'environments: { local: { limits: { vcpu: 16 } } }' },
  written(definition, { report, isDamaged, environment: { name, kind } }) {
    if (definition.kind !== 'Catalog') return;
    const entry = definition.environments?.[name] ?? {};
    if (kind === 'local') {
      for (const field of ONLY_ON_AWS.filter((field) => field in entry)) {
        const message = `"local" runs on this machine and takes no "${field}". Give an AWS environment another name.`;
        report(['environments', name, field], message, { at: 'key' });
      }
      return;
    }
    const missing = NEEDED_ON_AWS.filter((field) => !(field in entry) && !isDamaged(['environments', name, field]));
    for (const field of missing) {
      report(['environments', name, field], `the environment "${name}" needs ${quotedList(missing, 'and')}.`);
    }
  },
};
