import { didYouMean, type Rule } from '@runyard/catalog';
import { canonicalType, PRIMITIVE_TYPES } from '@runyard/core';

const FROM_OTHER_SYSTEMS = new Map([
  ['text', 'string'],
  ['str', 'string'],
  ['varchar', 'string'],
  ['datetime', 'timestamp'],
  ['int64', 'bigint'],
  ['float64', 'double'],
]);

export const invalidType: Rule = {
  name: 'invalid-type',
  severity: 'error',
  description: "A column's type is not a Hive type, or a partition key's is not a primitive one.",
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs: { status: { table: gold.status, columns: { site: text } } }`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs: { status: { table: gold.status, columns: { site: string } } }`,
  },
  written(definition, { report }) {
    if (definition.kind !== 'Job') return;
    for (const [name, { columns = {}, partition = {}, partitionBy = [] }] of Object.entries(definition.outputs ?? {})) {
      for (const [column, written] of Object.entries(columns)) {
        const type = canonicalType(written);
        const path = ['outputs', name, 'columns', column];
        const isColumn = (key: string): boolean => key.toLowerCase() === column.toLowerCase();
        if (type === undefined) {
          report(path, `"${written}" is not a Hive type.${hintFor(written)}`);
        } else if (type.includes('<') && [...Object.keys(partition), ...partitionBy].some(isColumn)) {
          report(path, `"${column}" is a partition key, so it needs a primitive type such as string, int or date.`);
        }
      }
    }
  },
};

function hintFor(written: string): string {
  const same = FROM_OTHER_SYSTEMS.get(written.toLowerCase());
  if (same) return ` Did you mean "${same}"?`;
  return didYouMean(written, PRIMITIVE_TYPES) || ' Types read like string, bigint, decimal(10,2) or array<int>.';
}
