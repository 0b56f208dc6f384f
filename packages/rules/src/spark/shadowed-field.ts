import type { Rule } from '@runyard/catalog';
import { fieldFor } from '../properties.ts';

export const shadowedField: Rule = {
  name: 'shadowed-field',
  severity: 'warning',
  description:
    "A key under `spark.conf` wins over the field that stands for it, even a key from `defaults` over a job's own " +
    'field. The field then has no effect.',
  failing: {
    catalog: 'defaults:\n  spark:\n    conf: { spark.executor.memory: 4g }',
    job: 'spark:\n  executor: { memory: 8g }',
  },
  passing: { catalog: 'defaults:\n  spark:\n    executor: { memory: 4g }', job: 'spark:\n  executor: { memory: 8g }' },
  job({ program }, { report, isInherited }) {
    if (program.kind !== 'spark') return;
    for (const [key, value] of Object.entries(program.conf)) {
      const field = fieldFor(program, key);
      if (!field || field.value === value.toLowerCase()) continue;
      const isDefault = isInherited(['spark', 'conf', key]);
      // A job's own key over a default field is an override like any other.
      if (!isDefault && isInherited(field.path)) continue;
      const where = isDefault ? 'the defaults\' "spark.conf"' : '"spark.conf"';
      report(field.path, `this has no effect, because ${where} sets ${key}. Remove that key, or make it a field too.`);
    }
  },
};
