import { expandForRun, type Rule } from '@runyard/catalog';
import { SAMPLE_START } from '../samples.ts';

const MAX_LENGTH = 1024;
const SPELLINGS: [type: RegExp, value: RegExp][] = [
  [/int$/, /^[-+]?\d+$/],
  [/^(float|double|decimal)/, /^[-+]?\d+(\.\d+)?$/],
  [/^boolean$/, /^(true|false)$/i],
  [/^date$/, /^\d{4}-\d\d-\d\d$/],
  [/^timestamp$/, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d(\.\d+)?$/],
];

export const partitionValue: Rule = {
  name: 'partition-value',
  severity: 'error',
  description:
    "A fixed partition key's value is empty, too long for Glue, or not of the key's type, which would make " +
    'queries on the table fail.',
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }
    columns: { dt: int }`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    partition: { dt: "\${{ run.date }}" }
    columns: { dt: date }`,
  },
  job(job, { report }) {
    for (const { name, partition } of job.outputs) {
      for (const { key, value } of partition) {
        const path = ['outputs', name, 'partition', key.name];
        if (value === '' || value.length > MAX_LENGTH)
          report(path, `a partition value has 1 to ${MAX_LENGTH} characters.`);
        const spelling = SPELLINGS.find(([type]) => type.test(key.type))?.[1];
        const sample = spelling && expandForRun(value, job, SAMPLE_START);
        if (sample && !spelling.test(sample)) {
          report(path, `"${key.name}" is of type ${key.type}, and this gives values such as "${sample}".`);
        }
      }
    }
  },
};
