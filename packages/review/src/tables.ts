import type { Catalog, Output } from '@runyard/catalog';
import { type Column, compareColumns } from '@runyard/core';
import type { TableDiff } from './model.ts';

type Change = TableDiff['changes'][number];

/** Tables are paired by name, whichever job writes them. */
export function compareTables(before: Catalog | undefined, after: Catalog): TableDiff[] {
  const [old, now] = [outputsOf(before), outputsOf(after)];
  const gone = [...old]
    .filter(([name]) => !now.has(name))
    .map(([name, { job }]): TableDiff => ({ name, action: 'remove', job, changes: [] }));
  return gone.concat(
    [...now].flatMap(([name, { job, output }]): TableDiff[] => {
      const earlier = old.get(name)?.output;
      if (!earlier) return [{ name, action: 'add', job, changes: [{ description: outline(output), breaking: false }] }];
      const changes = compareSchemas(earlier, output);
      const refusal = refusalOf(earlier, output, changes);
      return changes.length === 0 ? [] : [{ name, action: 'change', job, changes, ...(refusal && { refusal }) }];
    }),
  );
}

function outputsOf(catalog: Catalog | undefined): Map<string, { job: string; output: Output }> {
  const jobs = [...(catalog?.jobs.values() ?? [])];
  return new Map(jobs.flatMap(({ name, outputs }) => outputs.map((output) => [output.table, { job: name, output }])));
}

function outline(output: Output): string {
  const keys = keysOf(output);
  const columns = output.columns ? `(${listOf(output.columns)})` : 'with the columns of its files';
  return `${output.format} ${columns}${keys && `, partitioned by (${keys})`}`;
}

function compareSchemas(before: Output, after: Output): Change[] {
  const changes: Change[] = [];
  const note = (description: string, breaking: boolean): number => changes.push({ description, breaking });
  if (keysOf(before) !== keysOf(after))
    note(`the partition keys change from (${keysOf(before)}) to (${keysOf(after)})`, true);
  else if (before.partition.length !== after.partition.length)
    note('a key moves between "partition" and "partitionBy"', true);
  if (before.format !== after.format) note(`the format changes from ${before.format} to ${after.format}`, true);
  else if (csvOf(before) !== csvOf(after))
    note(`the CSV options change from ${csvOf(before)} to ${csvOf(after)}`, true);

  if (before.columns && after.columns) {
    for (const { column, description, breaking } of compareColumns(before.columns, after.columns, after.format)) {
      note(`${column} ${description}`, breaking);
    }
  } else if (after.columns) {
    note(`the columns are now declared: (${listOf(after.columns)})`, false);
  } else if (before.columns) {
    note('the columns are no longer declared, and are read from the files', false);
  }
  return changes;
}

/** What the reconciler refuses whatever data the table holds. */
function refusalOf(before: Output, after: Output, changes: Change[]): string | undefined {
  if (keysOf(before) !== keysOf(after) || before.partition.length !== after.partition.length)
    return 'write to a new table, since partition keys cannot change';
  if (after.allowBreakingChange || !changes.some(({ breaking }) => breaking)) return undefined;
  return 'set "allowBreakingChange: true" once its readers are ready';
}

function keysOf({ partition, partitionBy }: Output): string {
  return listOf([...partition.map(({ key }) => key), ...partitionBy]);
}

function csvOf({ csv }: Output): string {
  return JSON.stringify({ header: csv?.header, sep: csv?.sep, quote: csv?.quote });
}

function listOf(columns: Column[]): string {
  return columns.map(({ name, type }) => `${name} ${type}`).join(', ');
}
