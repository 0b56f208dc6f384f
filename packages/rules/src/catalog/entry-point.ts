import { isUploaded, type Rule } from '@runyard/catalog';

export const entryPoint: Rule = {
  name: 'entry-point',
  severity: 'error',
  description: 'An entry point in the repository is not a `.py`, `.sql` or `.jar` file.',
  failing: { job: 'spark: { entryPoint: report.ipynb }', files: { 'report.ipynb': '{}' } },
  passing: { job: 'spark: { entryPoint: main.py }' },
  job({ program }, { report }) {
    if (program.kind !== 'spark' || !isUploaded(program.entryPoint) || /\.(py|sql|jar)$/i.test(program.entryPoint))
      return;
    report(['spark', 'entryPoint'], 'an entry point is one .py, .sql or .jar file. Its arguments go in "args".');
  },
};
