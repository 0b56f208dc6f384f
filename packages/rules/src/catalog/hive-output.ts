import type { Rule } from '@runyard/catalog';

export const hiveOutput: Rule = {
  name: 'hive-output',
  severity: 'error',
  description:
    "Rows are read by Spark on the job's own application, and a Hive application has no Spark. So a Hive job's " +
    'outputs must be Parquet, whose footers tell enough, with checks on counts only.',
  failing: {
    application: 'type: HIVE',
    job: `
hive: { query: s3://acme-code/status.sql, vars: { OUT: "\${{ outputs.status.location }}" } }
outputs:
  status:
    table: gold.status
    checks: [{ notNull: [site] }]`,
  },
  passing: {
    application: 'type: HIVE',
    job: `
hive: { query: s3://acme-code/status.sql, vars: { OUT: "\${{ outputs.status.location }}" } }
outputs:
  status:
    table: gold.status
    checks: [{ minRows: 1 }]`,
  },
  job({ program, outputs }, { report }) {
    if (program.kind !== 'hive') return;
    for (const { name, format, checks } of outputs) {
      if (format !== 'parquet')
        report(['outputs', name, 'format'], 'verifying this format needs Spark. A Hive job can publish Parquet.');
      checks.forEach(({ kind }, index) => {
        if (kind === 'minRows' || kind === 'maxRowChange') return;
        report(
          ['outputs', name, 'checks', index],
          `"${kind}" needs Spark. A Hive job can use "minRows" and "maxRowChange".`,
        );
      });
    }
  },
};
