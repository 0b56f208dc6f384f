import { expandForRun, type Job, type Output, type TableName, usesRunTime } from '@runyard/catalog';
import { counted, type Instant } from '@runyard/core';
import type { AttemptOutput, Placed, Pointer, Slice, TableRecord, Version } from '../ledger/documents/index.ts';
import { NULL_PARTITION, partitionPath } from './hive-path.ts';

/** The values that a run time gives an output's fixed keys. */
export function fixedValues(
  job: Job,
  output: Output,
  runTime: Instant,
  extra?: { attempt: number; commit: string },
): string[] {
  return output.partition.map(({ value }) => expandForRun(value, job, runTime, extra) || NULL_PARTITION);
}

export function sliceName(output: Output, values: string[]): string {
  return partitionPath(
    output.partition.map(({ key }) => key.name),
    values,
  );
}

export function sliceNameOf({ fixed }: AttemptOutput): string {
  return partitionPath(
    fixed.map(({ name }) => name),
    fixed.map(({ value }) => value),
  );
}

export function describeSlice({ table, name }: Pick<Slice, 'table' | 'name'>): string {
  return name === '' ? table : `${table} ${name}`;
}

export function isKeyedByRun(output: Output): boolean {
  return output.partition.some(({ value }) => usesRunTime(value));
}

export function versionOf(slice: Pick<Slice, 'table' | 'name' | 'versions'>, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (!version) throw new Error(`The slice "${slice.name}" of ${slice.table} has no version ${attemptId}.`);
  return version;
}

/** Partition values as a key for maps and sets. */
export function keyOf({ values }: { values: readonly string[] }): string {
  return JSON.stringify(values);
}

export function describeLoss(table: TableName, pointers: readonly Placed[]): string {
  const [{ attemptId, source, path } = { attemptId: '', path: '' }] = pointers;
  const others = pointers.length > 1 ? `, and from ${counted(pointers.length - 1, 'other partition')}` : '';
  return `Files that the attempt ${attemptId} wrote to ${table} are gone from ${source?.location ?? ''}${path}${others}.`;
}

/** Whether these are all the partitions that the version wrote. Format 1 counted only their rows. */
export function isWhole({ partitions, rows }: Version, pointers: readonly Pointer[]): boolean {
  return partitions === undefined
    ? rows === pointers.reduce((sum, each) => sum + each.rows, 0)
    : partitions === pointers.length;
}

/** The name of the slice that these values, as a user gave them, lie in. It takes every key that the run fixes. */
export function sliceNamed({ schema, fixedKeys }: TableRecord, partition: Record<string, string>): string | undefined {
  const given = new Map(Object.entries(partition).map(([key, value]) => [key.toLowerCase(), value]));
  const keys = schema?.shape.partitionKeys.slice(0, fixedKeys).map(({ name }) => name) ?? [];
  const values = keys.flatMap((key) => given.get(key) ?? []);
  return values.length === fixedKeys ? partitionPath(keys, values) : undefined;
}
