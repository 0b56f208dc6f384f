import type { Path, Rule } from '@runyard/catalog';

export const invalidColumn: Rule = {
  name: 'invalid-column',
  severity: 'error',
  description:
    'A column or partition key has a name that Glue or Athena cannot take, or one that is given twice. Names are ' +
    'stored in lower case, so two may not differ only in case.',
  failing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    columns: { userId: string, userid: string }`,
  },
  passing: {
    job: `
spark: { args: ["\${{ outputs.status.location }}"] }
outputs:
  status:
    table: gold.status
    columns: { userId: string }`,
  },
  job(_, { written, report }) {
    for (const [name, { columns = {}, partition = {}, partitionBy = [] }] of Object.entries(written.outputs ?? {})) {
      const check = (column: string, seen: Set<string>, ...path: Path): void => {
        const problem = problemWith(column, seen);
        if (problem) report(['outputs', name, ...path], problem, { at: 'key' });
      };
      const [listed, keys] = [new Set<string>(), new Set<string>()];
      for (const column of Object.keys(columns)) check(column, listed, 'columns', column);
      for (const key of Object.keys(partition)) check(key, keys, 'partition', key);
      partitionBy.forEach((key, index) => check(key, keys, 'partitionBy', index));
    }
  },
};

function problemWith(column: string, seen: Set<string>): string | undefined {
  if (!/^[\p{L}\p{N}_]{1,255}$/u.test(column)) return `"${column}" must be 1 to 255 letters, digits and "_".`;
  if (seen.has(column.toLowerCase()))
    return `"${column}" is given twice: names are stored in lower case, and a key is either fixed or written.`;
  seen.add(column.toLowerCase());
  return undefined;
}
