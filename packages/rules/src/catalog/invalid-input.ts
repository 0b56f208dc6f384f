import type { Rule } from '@runyard/catalog';

export const invalidInput: Rule = {
  name: 'invalid-input',
  severity: 'error',
  description:
    "An input's fields do not go together. `partition` or `runs` go with a table that a job here writes; " +
    '`format`, `options` and `waitFor` go with a `location`.',
  failing: { job: 'inputs: { raw: { location: s3://acme-raw/, partition: { dt: "${{ run.date }}" } } }' },
  passing: { job: 'inputs: { raw: { location: "s3://acme-raw/dt=${{ run.date }}/" } }' },
  job(job, { written, report, isDamaged }) {
    for (const { name, kind } of job.inputs) {
      const input = written.inputs?.[name] ?? {};
      const refuse = (fields: (keyof typeof input)[], why: string): void => {
        for (const field of fields) {
          if (field in input) report(['inputs', name, field], `"${field}" ${why}`, { at: 'key' });
        }
      };
      if (kind === 'catalog') {
        refuse(
          ['location', 'format', 'options', 'waitFor'],
          `is for outside data, and a job here writes "${input.table}".`,
        );
        if (input.partition) refuse(['runs'], 'and "partition" both choose what to read. Keep one.');
      } else if (isDamaged(['inputs', name])) {
        continue;
      } else if (input.location !== undefined) {
        refuse(['partition', 'runs'], 'is for a table that a job here writes. Put the run time into "location".');
      } else if (input.table === undefined) {
        report(['inputs', name], `the input "${name}" needs a "table" or a "location".`);
      } else {
        refuse(['format', 'options', 'waitFor'], 'needs a "location".');
      }
    }
  },
};
