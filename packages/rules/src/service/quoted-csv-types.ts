import type { Rule } from '@runyard/catalog';

const outputWith = (type: string): string => `
spark: { args: ["\${{ outputs.visits.location }}"] }
outputs:
  visits:
    table: gold.visits
    format: csv
    options: { quote: '"' }
    columns: { site: string, day: ${type} }`;

export const quotedCsvTypes: Rule = {
  name: 'quoted-csv-types',
  severity: 'warning',
  awsOnly: true,
  description:
    'A CSV table with quoting needs `OpenCSVSerde`, through which Athena reads dates and timestamps only as numbers ' +
    'since the epoch. Spark writes them as text.',
  failing: { job: outputWith('date') },
  passing: { job: outputWith('string') },
  job({ outputs }, { report }) {
    for (const { name: output, csv, columns = [] } of outputs) {
      if (csv?.quote === undefined) continue;
      for (const { name, type } of columns.filter(({ type }) => type === 'date' || type === 'timestamp')) {
        report(
          ['outputs', output, 'columns', name],
          `Athena cannot read a ${type} that is written as text in quoted CSV. Declare it a string, or write Parquet.`,
        );
      }
    }
  },
};
