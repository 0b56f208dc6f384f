import type { Rule } from '@runyard/catalog';

export const outputFormat: Rule = {
  name: 'output-format',
  severity: 'error',
  description:
    "An output's fields do not suit its format. Only Parquet may go without `columns`, only CSV takes `options`, " +
    'and CSV holds no nested types.',
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    format: csv`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    format: csv
    options: { header: true }
    columns: { status: string }`,
  },
  job({ outputs }, { written, report, isDamaged }) {
    for (const { name, format, columns, csv } of outputs) {
      const path = ['outputs', name];
      if (isDamaged([...path, 'format'])) continue;
      if (!columns && format !== 'parquet') {
        report(
          [...path, 'columns'],
          `a ${format.toUpperCase()} output needs "columns". Only Parquet's are read from the files.`,
        );
      }
      if (!csv) {
        if (written.outputs?.[name]?.options) report([...path, 'options'], '"options" are for "format: csv".');
        continue;
      }
      if (csv.quote === csv.sep) report([...path, 'options', 'quote'], '"quote" and "sep" must differ.');
      for (const column of columns ?? []) {
        if (column.type.includes('<'))
          report([...path, 'columns', column.name], 'CSV cannot hold a nested type. Use Parquet, ORC or JSON.');
      }
    }
  },
};
