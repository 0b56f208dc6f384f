import { expandForRun, type Job, type Output, usesRunTime } from '@runyard/catalog';
import type { Instant } from '@runyard/core';
import type { AttemptOutput, SliceRecord, Version } from '../ledger/documents/index.ts';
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

export function describeSlice({ table, name }: Pick<SliceRecord, 'table' | 'name'>): string {
  return name === '' ? table : `${table} ${name}`;
}

export function isKeyedByRun(output: Output): boolean {
  return output.partition.some(({ value }) => usesRunTime(value));
}

export function versionOf(slice: SliceRecord, attemptId: string): Version {
  const version = slice.versions.find((candidate) => candidate.attemptId === attemptId);
  if (!version) throw new Error(`The slice "${slice.name}" of ${slice.table} has no version ${attemptId}.`);
  return version;
}

/** Partition values as a key for maps and sets. */
export function keyOf({ values }: { values: readonly string[] }): string {
  return JSON.stringify(values);
}
