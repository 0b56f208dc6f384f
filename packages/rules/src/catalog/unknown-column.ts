import { nearestOrAll, type Rule } from '@runyard/catalog';

export const unknownColumn: Rule = {
  name: 'unknown-column',
  severity: 'error',
  description: "A check names a column that is not in the output's `columns` or among its partition keys.",
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    columns: { status: string }
    checks: [{ notNull: [state] }]`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    columns: { status: string }
    checks: [{ notNull: [status] }]`,
  },
  job({ outputs }, { report, isDamaged }) {
    for (const { name, columns, partition, partitionBy, checks } of outputs) {
      if (!columns || checks.length === 0) continue;
      if (['partition', 'partitionBy'].some((field) => isDamaged(['outputs', name, field]))) continue;
      const known = [...columns, ...partition.map(({ key }) => key), ...partitionBy].map((column) => column.name);
      checks.forEach((check, index) => {
        if (!('columns' in check)) return;
        check.columns.forEach((column, at) => {
          if (known.includes(column) || isDamaged(['outputs', name, 'columns', column])) return;
          const message = `the output "${name}" has no column "${column}".${nearestOrAll(column, known)}`;
          report(['outputs', name, 'checks', index, check.kind, at], message);
        });
      });
    }
  },
};
