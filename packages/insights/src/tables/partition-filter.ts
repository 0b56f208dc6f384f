import type { TableName } from '@runyard/catalog';
import { type Column, suggest, UserError } from '@runyard/core';

/** Whether a partition's values, or the first few of them, agree with those that the user asked for. */
export function partitionFilter(
  table: TableName,
  keys: readonly Column[],
  wanted: Readonly<Record<string, string>>,
): (values: readonly string[]) => boolean {
  const names = keys.map(({ name }) => name);
  const conditions = Object.entries(wanted).map(([key, value]) => {
    const index = names.indexOf(key.toLowerCase());
    if (index >= 0) return { index, value };
    const near = suggest(key, names);
    const known = names.length === 0 ? 'It is not partitioned.' : `It is partitioned by ${names.join(', ')}.`;
    throw new UserError(`${table} has no partition key "${key}".`, { hint: near ? `Did you mean "${near}"?` : known });
  });
  return (values) => conditions.every(({ index, value }) => (values[index] ?? value) === value);
}

/** `example` is the values of a partition that there is. */
export function noSuchPartition(
  table: TableName,
  keys: readonly Column[],
  wanted: Readonly<Record<string, string>>,
  example: readonly string[] | undefined,
): UserError {
  const asked = Object.entries(wanted).map(([key, value]) => `${key}=${value}`);
  const last = example && keys.map(({ name }, index) => `${name}=${example[index] ?? ''}`);
  return new UserError(`${table} has no partition with ${asked.join(' and ')}.`, {
    hint: last ? `Its last partition is ${last.join('/')}.` : 'It has no partitions.',
  });
}

/** The order in which people expect partitions: by each key in turn, and 9 before 10. */
export function compareValues(a: readonly string[], b: readonly string[]): number {
  for (const [index, left] of a.entries()) {
    const right = b[index] ?? '';
    if (left !== right) return Number(left) - Number(right) || (left < right ? -1 : 1);
  }
  return 0;
}
